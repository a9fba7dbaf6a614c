// The entry point of a side thread, which answers completion or Explore from tables that the engine reads for it.
import { parentPort } from 'node:worker_threads';
import { packError, unpackError } from '../../foundation/base/errors';
// For the memory figures, which it takes over from the thread that started this one.
import '../../foundation/threads/memory-budget';
import type { SourceTable } from '../../table/source';
import { EXPLORE_CALLS } from './calls/explore';
import { LANGUAGE_CALLS } from './calls/language';
import type { TableContext } from './context';
import type { FromSideThread, ToSideThread } from './side-protocol';

const CALLS = { ...LANGUAGE_CALLS, ...EXPLORE_CALLS } as Record<
  string,
  (args: never, context: TableContext) => unknown
>;

const pending = new Map<number, AbortController>();
const reads = new Map<number, { resolve(table: SourceTable): void; reject(error: Error): void }>();
const tables = new Map<number, SourceTable>();
let lastRequest = 0;

const send = (message: FromSideThread): void => parentPort!.postMessage(message);

async function answer({ id, name, args }: ToSideThread & { kind: 'call' }): Promise<void> {
  const controller = new AbortController();
  pending.set(id, controller);
  const context: TableContext = {
    signal: controller.signal,
    readTable: (path, { signal, ...options } = {}) =>
      new Promise((resolve, reject) => {
        reads.set(++lastRequest, { resolve, reject });
        send({ kind: 'read', id, request: lastRequest, path, options });
      }),
  };
  try {
    send({ kind: 'result', id, result: await CALLS[name](args as never, context) });
  } catch (error) {
    send({ kind: 'error', id, error: packError(error) });
  } finally {
    pending.delete(id);
  }
}

parentPort!.on('message', (message: ToSideThread) => {
  if (message.kind === 'call') return void answer(message);
  if (message.kind === 'cancel') return pending.get(message.id)?.abort();
  const read = reads.get(message.request)!;
  reads.delete(message.request);
  if (message.kind === 'no table') return read.reject(unpackError(message.error));
  if (message.table) tables.set(message.number, message.table);
  read.resolve(tables.get(message.number)!);
  for (const number of tables.keys()) if (!message.keep.includes(number)) tables.delete(number);
});
