import type { MessagePort } from 'node:worker_threads';
import type { PackedError } from '../base/errors';

export interface WorkerSetup {
  /** Shared with the pool, which keeps the `BOARD` figures current. */
  readonly board: Int32Array;
  readonly memoryFigures: Int32Array;
}

export const BOARD = {
  /** The threads that the pool may use now. */
  size: 0,
  /** Threads with nothing to do, those that could be started included. A crew takes what it invites. */
  free: 1,
  /** Those and the ones that are helping a crew, which may be about to close. */
  withoutRoutine: 2,
  /** 1 while a routine waits for a thread that is helping. */
  recall: 3,
} as const;

/**
 * Lets one thread join a crew. The job's state waits in `port`, unread by the pool: a thread that has seen a
 * WebAssembly memory keeps it alive until its collector runs, and the pool's thread outlives every worker.
 */
export interface Invitation {
  readonly job: string;
  readonly control: Int32Array;
  readonly port: MessagePort;
}

export type ToWorker =
  | { readonly kind: 'common'; readonly key: number; readonly value: unknown }
  | { readonly kind: 'routine'; readonly name: string; readonly key: number; readonly args: unknown }
  | { readonly kind: 'join'; readonly invitation: Invitation };

export type FromWorker =
  | { readonly kind: 'ready' }
  | { readonly kind: 'result'; readonly result: unknown }
  | { readonly kind: 'error'; readonly error: PackedError }
  | { readonly kind: 'invite'; readonly invitation: Invitation };
