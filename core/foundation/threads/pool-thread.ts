import { Worker } from 'node:worker_threads';
import { memoryFigures } from './memory-figures';
import type { FromWorker, Invitation, ToWorker, WorkerSetup } from './messages';
import type { Scheduling } from './routine';

/** A routine that has been asked for and not yet answered. */
export interface Order extends Scheduling {
  readonly name: string;
  readonly common: object;
  readonly args: unknown;
  /** Its last try: it waits until nothing else runs in the process. */
  readonly alone?: boolean;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

export interface ThreadEvents {
  message(thread: PoolThread, message: FromWorker): void;
  /** It stopped without being told to. */
  lost(thread: PoolThread, cause: unknown): void;
  exited(): void;
}

/** One worker of a pool, and what it is doing. */
export class PoolThread {
  isStarting = true;
  order?: Order;
  helping?: { readonly leader: PoolThread; readonly invitation: Invitation };
  /** Those of the routines that it has run. */
  readonly affinities = new Set<string | undefined>();
  private readonly worker: Worker;
  /** The common values that it holds. */
  private readonly keys = new Map<object, number>();
  private isStopped = false;

  constructor(script: string, board: Int32Array, events: ThreadEvents) {
    const workerData: WorkerSetup = { board, memoryFigures };
    this.worker = new Worker(script, { workerData, execArgv: [], stdout: true });
    // Standard output is kept for results, whatever a user's own step prints.
    this.worker.stdout.on('data', (chunk: Buffer) => process.stderr.write(chunk));
    const lose = (cause: unknown): void => {
      if (!this.isStopped) events.lost(this, cause);
    };
    this.worker.on('message', (message: FromWorker) => {
      if (!this.isStopped) events.message(this, message);
      else if (message.kind === 'invite') message.invitation.port.close();
    });
    this.worker.on('error', lose);
    this.worker.on('messageerror', lose);
    this.worker.on('exit', (status) => {
      lose(`it exited with status ${status}`);
      events.exited();
    });
  }

  get isBusy(): boolean {
    return this.order !== undefined || this.helping !== undefined;
  }

  perform(order: Order): void {
    const { name, common, args } = order;
    this.order = order;
    if (order.affinity !== undefined) this.affinities.add(order.affinity);
    if (!this.keys.has(common)) {
      this.worker.postMessage({ kind: 'common', key: this.keys.size, value: common } satisfies ToWorker);
      this.keys.set(common, this.keys.size);
    }
    this.worker.postMessage({ kind: 'routine', name, key: this.keys.get(common)!, args } satisfies ToWorker);
  }

  help(leader: PoolThread, invitation: Invitation): void {
    this.helping = { leader, invitation };
    this.worker.postMessage({ kind: 'join', invitation } satisfies ToWorker, [invitation.port]);
  }

  stop(): void {
    this.isStopped = true;
    void this.worker.terminate();
  }
}
