import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { CancelledError, messageOf, packError, unpackError } from '../../foundation/base/errors';
import { memoryFigures } from '../../foundation/threads/memory-figures';
import type { SourceTable } from '../../table/source';
import type { TableContext } from './context';
import type { FromSideThread, ToSideThread } from './side-protocol';

/** A thread that is still on a cancelled call after this long is replaced. */
const STUCK_MS = 2000;
/** A thread that nobody has asked for this long ends, and lets go of its tables. */
const IDLE_MS = 120_000;
const TABLES_HELD = 3;

interface Asked {
  readonly message: ToSideThread & { kind: 'call' };
  readonly context: TableContext;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** A thread for one kind of call that computes at length, so that the engine's own always hears a cancellation. */
export class SideThread {
  private worker?: Worker;
  private readonly asked = new Map<number, Asked>();
  /** The tables that the worker holds, the latest last, with their numbers. */
  private held = new Map<SourceTable, number>();
  private lastNumber = 0;
  private idle?: NodeJS.Timeout;

  call(name: string, args: unknown, context: TableContext): Promise<unknown> {
    const id = ++this.lastNumber;
    return new Promise((resolve, reject) => {
      const message = { kind: 'call', id, name, args } as const;
      this.asked.set(id, { message, context, resolve, reject });
      this.send(message);
      context.signal.addEventListener('abort', () => {
        reject(new CancelledError());
        if (!this.asked.has(id)) return;
        this.send({ kind: 'cancel', id });
        setTimeout(() => this.asked.has(id) && this.restart(), STUCK_MS).unref();
      });
    });
  }

  private send(message: ToSideThread): void {
    clearTimeout(this.idle);
    (this.worker ??= this.start()).postMessage(message);
  }

  private start(): Worker {
    const worker = new Worker(join(__dirname, 'side-worker.js'), { execArgv: [], workerData: { memoryFigures } });
    const lose = (cause: unknown): void => {
      if (this.worker !== worker) return;
      this.stop();
      for (const { reject } of this.asked.values())
        reject(new Error(`The engine's thread stopped: ${messageOf(cause)}`));
      this.asked.clear();
    };
    worker.on('message', (message: FromSideThread) => this.worker === worker && this.receive(message));
    worker.on('error', lose).on('exit', (status) => lose(`it exited with status ${status}`));
    return worker;
  }

  private receive(message: FromSideThread): void {
    const asked = this.asked.get(message.id);
    if (!asked) return;
    if (message.kind === 'read') return void this.read(message, asked.context);
    this.asked.delete(message.id);
    if (message.kind === 'result') asked.resolve(message.result);
    else asked.reject(unpackError(message.error));
    if (this.asked.size === 0) this.idle = setTimeout(() => this.stop(), IDLE_MS).unref();
  }

  private async read({ request, path, options }: FromSideThread & { kind: 'read' }, context: TableContext) {
    const { worker } = this;
    try {
      const table = await context.readTable(path, options);
      if (this.worker !== worker) return;
      const known = this.held.get(table);
      const number = known ?? ++this.lastNumber;
      this.held.delete(table);
      this.held = new Map([...this.held, [table, number] as const].slice(-TABLES_HELD));
      const reply = { kind: 'table', request, number, keep: [...this.held.values()] } as const;
      worker!.postMessage((known === undefined ? { ...reply, table } : reply) satisfies ToSideThread);
    } catch (error) {
      worker!.postMessage({ kind: 'no table', request, error: packError(error) } satisfies ToSideThread);
    }
  }

  /** The calls are free of effects, so those still wanted are simply made again. */
  private restart(): void {
    this.stop();
    for (const [id, { message, context }] of this.asked) {
      if (context.signal.aborted) this.asked.delete(id);
      else this.send(message);
    }
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.held = new Map();
  }
}
