import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { CancelledError } from '../base/errors';
import { ONE_THREAD } from './job';
import type { Pool } from './routine';
import { ThreadPool } from './thread-pool';

/** Worker threads where the worker bundle lies beside this code. Run from source, or bundled again, routines share this thread. */
export function createPool(threads?: number, eager?: number): Pool {
  const script = join(__dirname, 'worker.js');
  return existsSync(script) ? new ThreadPool(script, threads || availableParallelism(), eager) : inlinePool();
}

export interface PoolOptions {
  /** The most that it uses. Default: one for each core. */
  readonly threads?: number;
  /** Started before there is work for them. Default: one. */
  readonly eagerThreads?: number;
  readonly signal?: AbortSignal;
}

/** Lends a pool to `use`, and closes it afterwards or as soon as `signal` aborts. */
export async function withPool<Result>(
  { threads, eagerThreads, signal }: PoolOptions,
  use: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  const pool = createPool(threads, eagerThreads);
  const close = (): void => pool.close();
  if (signal?.aborted) close();
  signal?.addEventListener('abort', close);
  try {
    return await use(pool);
  } finally {
    signal?.removeEventListener('abort', close);
    close();
  }
}

function inlinePool(): Pool {
  let closed = false;
  let previous: Promise<unknown> = Promise.resolve();
  return {
    run(routine, common, args) {
      const result = previous.then(() => {
        if (closed) throw new CancelledError();
        return routine.run(common, args, ONE_THREAD);
      });
      previous = result.catch(() => undefined);
      return result;
    },
    close() {
      closed = true;
    },
  };
}
