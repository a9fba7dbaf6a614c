import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { CancelledError } from '../base/errors';
import { ONE_THREAD } from './job';
import type { Pool } from './task';
import { ThreadPool } from './thread-pool';

/** Worker threads where the worker bundle lies beside this code. Run from source, or bundled again, tasks share this thread. */
export function createPool(threads?: number): Pool {
  const script = join(__dirname, 'worker.js');
  return existsSync(script) ? new ThreadPool(script, threads || availableParallelism()) : inlinePool();
}

/** Lends a pool to `use`, and closes it afterwards or as soon as `signal` aborts. */
export async function withPool<Result>(
  { threads, signal }: { readonly threads?: number; readonly signal?: AbortSignal },
  use: (pool: Pool) => Promise<Result>,
): Promise<Result> {
  const pool = createPool(threads);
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
    run(task, common, args) {
      const result = previous.then(() => {
        if (closed) throw new CancelledError();
        return task.run(common, args, ONE_THREAD);
      });
      previous = result.catch(() => undefined);
      return result;
    },
    close() {
      closed = true;
    },
  };
}
