/**
 * Work inside one fit that idle threads may join. `start` runs whenever a thread joins, and returns
 * the function that does one item. Which thread does an item is arbitrary, so its result must not depend on that.
 */
export interface Job<State, Result> {
  readonly name: string;
  start(state: State): ItemDoer<Result>;
}

export interface ItemDoer<Result> {
  (item: number): Result;
  /** Called when its thread leaves the crew, to give back what `start` took. */
  finish?(): void;
}

/** A crew is the thread that runs a fit, with the idle threads that have joined it for one job. */
export interface Crew<Result> {
  /** Does items `0 … count - 1` and returns their results in order. Returning nothing from an item is cheapest. */
  run(count: number): Result[];
  /** Frees the threads that joined. */
  close(): void;
}

export interface Threads {
  /** How many threads the run has: a hint for cutting work, never an influence on a result. */
  readonly count: number;
  /**
   * `state` is cloned to a thread when it joins, which may be at any item or never. Whatever changes between
   * calls of `run`, and whatever is large, must therefore live in shared memory. `mostThreads` counts this one.
   */
  open<State, Result>(job: Job<State, Result>, state: State, mostThreads?: number): Crew<Result>;
}

const jobs = new Map<string, Job<unknown, unknown>>();

/** Call at the top level of a module, so that every thread knows the job by its name. */
export function defineJob<State, Result = void>(name: string, start: Job<State, Result>['start']): Job<State, Result> {
  const job = { name, start };
  jobs.set(name, job as Job<unknown, unknown>);
  return job;
}

export function jobNamed(name: string): Job<unknown, unknown> {
  const job = jobs.get(name);
  if (!job) throw new Error(`No job is named ${name}.`);
  return job;
}

/** Opens a crew for a single round. */
export function runJob<State, Result>(
  threads: Threads,
  job: Job<State, Result>,
  state: State,
  count: number,
  mostThreads?: number,
): Result[] {
  const crew = threads.open(job, state, mostThreads);
  try {
    return crew.run(count);
  } finally {
    crew.close();
  }
}

export const ONE_THREAD: Threads = {
  count: 1,
  open(job, state) {
    const doItem = job.start(state);
    return { run: (count) => Array.from({ length: count }, (_, item) => doItem(item)), close: () => doItem.finish?.() };
  },
};
