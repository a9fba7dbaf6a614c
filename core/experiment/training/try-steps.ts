import { CancelledError, InputError } from '../../foundation/base/errors';
import type { StepSpec } from '../../learn/steps/step';
import { resolveCandidates } from '../pipeline/candidates';
import type { ModelSpec } from '../pipeline/pipeline';
import type { RunResources } from './fitters';
import { stepsKey } from './prepare';
import { TRY_STEPS } from './routines';
import { fitBytes } from './workload';

/** Throws the first mistake in any model's steps. Steps that fail for only some candidates are left to fail those. */
export async function trySteps(
  { pool, workload, reuse }: Pick<RunResources, 'pool' | 'workload' | 'reuse'>,
  models: readonly ModelSpec[],
): Promise<void> {
  const tried = new Map<string, Promise<unknown>>();
  /** Resolves to the error, if there is one. */
  const attempt = (steps: readonly StepSpec[], affinity: string): Promise<unknown> => {
    const fit = () => pool.run(TRY_STEPS, workload, steps, { affinity, bytes: fitBytes(workload) });
    return (reuse ? reuse.tryOnce(workload, steps, fit) : fit()).catch((error: unknown) => error);
  };
  const errorOf = async (model: ModelSpec): Promise<unknown> => {
    let first: unknown;
    for (const { steps } of resolveCandidates(model)) {
      if (steps.length === 0) return undefined;
      const key = stepsKey(steps);
      if (!tried.has(key)) tried.set(key, attempt(steps, key));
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
