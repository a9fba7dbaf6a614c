import type { MessagePort } from 'node:worker_threads';
import type { PackedError } from '../base/errors';

export interface WorkerSetup {
  readonly index: number;
  readonly size: number;
  /** Shared with the pool: the number of idle threads, then a recall flag for each thread. */
  readonly board: Int32Array;
}

export const IDLE_THREADS = 0;
export const recallFlag = (worker: number): number => worker + 1;

export interface CrewCall {
  readonly job: string;
  readonly state: unknown;
  readonly control: Int32Array;
}

export type ToWorker =
  | { readonly kind: 'common'; readonly key: number; readonly value: unknown }
  | { readonly kind: 'task'; readonly name: string; readonly key: number; readonly args: unknown }
  | { readonly kind: 'join'; readonly call: CrewCall; readonly port: MessagePort };

export type FromWorker =
  | { readonly kind: 'result'; readonly result: unknown }
  | { readonly kind: 'error'; readonly error: PackedError }
  | { readonly kind: 'recruit'; readonly call: CrewCall; readonly ports: MessagePort[] }
  | { readonly kind: 'left'; readonly port: MessagePort };
