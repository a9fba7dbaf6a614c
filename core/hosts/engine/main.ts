// The engine: a child process that answers the extension's calls until its parent goes away.
import { packError } from '../../foundation/base/errors';
import type { Run, RunRef } from '../../experiment/record/run';
import { openRun } from '../../experiment/store/open';
import { CALLS } from './calls';
import type { CallContext } from './context';
import type { FromEngine, ToEngine } from './protocol';
import { cachingReader } from './table-cache';
import { collectIfMuchIsShared } from '../../foundation/threads/memory-budget';

type AnyCall = (args: unknown, context: CallContext<unknown>) => unknown;

const readTable = cachingReader();
const liveRuns = new Map<string, Run>();
const pending = new Map<number, AbortController>();
const keyOf = ({ store, id }: RunRef): string => JSON.stringify([store, id]);

function send(message: FromEngine): void {
  // The parent may have gone before `connected` says so. Without a callback, that failed write would be thrown.
  if (process.connected) process.send!(message, () => {});
}

async function answer({ id, name, args, trusted }: Extract<ToEngine, { kind: 'call' }>): Promise<void> {
  const controller = new AbortController();
  const { signal } = controller;
  pending.set(id, controller);
  const context: CallContext<unknown> = {
    signal,
    trusted,
    emit: (event) => send({ kind: 'event', id, event }),
    readTable: (path, options) => readTable(path, { signal, ...options }),
    openRun: async (ref) => liveRuns.get(keyOf(ref)) ?? openRun(ref),
    publishRun: (ref, run) => void (run ? liveRuns.set(keyOf(ref), run) : liveRuns.delete(keyOf(ref))),
  };
  try {
    const call = CALLS[name] as AnyCall;
    send({ kind: 'result', id, result: await call(args, context) });
  } catch (error) {
    send({ kind: 'error', id, error: packError(error) });
  } finally {
    pending.delete(id);
  }
  await collectIfMuchIsShared();
}

process.on('message', (message: ToEngine) =>
  message.kind === 'call' ? void answer(message) : pending.get(message.id)?.abort(),
);
process.on('disconnect', () => process.exit());
