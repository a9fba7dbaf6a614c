import type { Threads } from './job';

/** A routine is a function that the pool runs on one of its threads. Arguments and result are cloned between threads. */
export interface Routine<Common, Args, Result> {
  readonly name: string;
  /** `common` is the same object for every routine that a thread runs on it, so it can key a cache. */
  run(common: Common, args: Args, threads: Threads): Result | Promise<Result>;
}

export interface Scheduling {
  /** Goes ahead of the routines that are not. */
  readonly urgent?: boolean;
  /** Names what the routine leaves in its thread's cache. A later routine with the same name prefers that thread. */
  readonly affinity?: string;
  /** Roughly the memory that it needs. Fewer routines run at once when memory is short. */
  readonly bytes?: number;
}

export interface Pool {
  /** `common` is sent to each thread once. A routine that runs out of memory is run again with fewer beside it. */
  run<Common extends object, Args, Result>(
    routine: Routine<Common, Args, Result>,
    common: Common,
    args: Args,
    placement?: Scheduling,
  ): Promise<Result>;
  /** Stops every thread, even inside a fit. Unfinished and later routines reject with a `CancelledError`. */
  close(): void;
}

const routines = new Map<string, Routine<unknown, unknown, unknown>>();

/** Call at the top level of a module that the worker's entry point imports. */
export function defineRoutine<Common, Args, Result>(
  name: string,
  run: Routine<Common, Args, Result>['run'],
): Routine<Common, Args, Result> {
  const routine = { name, run };
  routines.set(name, routine as Routine<unknown, unknown, unknown>);
  return routine;
}

export function routineNamed(name: string): Routine<unknown, unknown, unknown> {
  const routine = routines.get(name);
  if (!routine) throw new Error(`No routine is named ${name}.`);
  return routine;
}
