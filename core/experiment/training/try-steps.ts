import { CancelledError, InputError } from '../../foundation/base/errors';
import type { Pool } from '../../foundation/threads/task';
import { resolveCandidates } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import { stepsKey } from './prepare';
import { TRY_STEPS } from './tasks';
import type { Workload } from './workload';

/** Throws the first mistake in any model's steps. Steps that fail for only some candidates are left to fail those. */
export async function trySteps(pool: Pool, workload: Workload, models: readonly ModelSpec[]): Promise<void> {
  const tried = new Map<string, Promise<unknown>>();
  const errorOf = async (model: ModelSpec): Promise<unknown> => {
    let first: unknown;
    for (const { steps } of resolveCandidates(model)) {
      if (steps.length === 0) return undefined;
      const key = stepsKey(steps);
      if (!tried.has(key))
        tried.set(
          key,
          pool.run(TRY_STEPS, workload, steps, { affinity: key }).catch((error: unknown) => error),
        );
      const error = await tried.get(key);
      if (error === undefined) return undefined;
      first ??= error;
    }
    return first;
  };
  const mistake = (await Promise.all(models.map(errorOf))).find(
    (error) => error instanceof InputError || error instanceof CancelledError,
  );
  if (mistake) throw mistake;
}
