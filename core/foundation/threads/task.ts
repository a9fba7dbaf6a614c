import type { Threads } from './job';

/** A unit of work for the pool. Arguments and result are cloned between threads. */
export interface PoolTask<Common, Args, Result> {
  readonly name: string;
  /** `common` is the same object for every task that a thread runs on it, so it can key a cache. */
  run(common: Common, args: Args, threads: Threads): Result | Promise<Result>;
}

export interface Placement {
  /** Goes ahead of the tasks that are not. */
  readonly urgent?: boolean;
  /** Names what the task leaves in its thread's cache. A later task with the same name prefers that thread. */
  readonly affinity?: string;
}

export interface Pool {
  /** `common` is sent to each thread once. */
  run<Common extends object, Args, Result>(
    task: PoolTask<Common, Args, Result>,
    common: Common,
    args: Args,
    placement?: Placement,
  ): Promise<Result>;
  /** Stops every thread, even inside a fit. Unfinished and later tasks reject with a `CancelledError`. */
  close(): void;
}

const tasks = new Map<string, PoolTask<unknown, unknown, unknown>>();

/** Call at the top level of a module that the worker's entry point imports. */
export function defineTask<Common, Args, Result>(
  name: string,
  run: PoolTask<Common, Args, Result>['run'],
): PoolTask<Common, Args, Result> {
  const task = { name, run };
  tasks.set(name, task as PoolTask<unknown, unknown, unknown>);
  return task;
}

export function taskNamed(name: string): PoolTask<unknown, unknown, unknown> {
  const task = tasks.get(name);
  if (!task) throw new Error(`No task is named ${name}.`);
  return task;
}
