// What the models that choose their own penalty share.
import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { LIMITS } from '../../../foundation/base/limits';
import type { Params } from '../../../foundation/base/params';
import { countOf, formatCount } from '../../../foundation/base/text';
import { foldRows, plainFolds } from '../../evaluation/folds';
import { takeTrainingRows } from '../matrix';
import type { Coefficients, TrainingSet } from '../model';

/** Each penalty is a fit in every fold. This is ten times scikit-learn's default. */
export const MAX_ALPHAS = 1000;

export interface FittedSelfTuning extends Coefficients {
  /** Has `l1_ratio` only when there were several to choose from. */
  readonly chosen: Params;
}

export const SELF_TUNING = {
  task: 'regression' as const,
  family: 'Linear',
  chosenParams: ({ chosen }: FittedSelfTuning) => chosen,
};

export const alphaList = () => z.array(z.number().min(0)).min(1).max(MAX_ALPHAS);
export const alphaSpacing = () =>
  z.strictObject({
    logspace: z
      .tuple([z.number().min(-300).max(300), z.number().min(-300).max(300), z.int().min(1).max(MAX_ALPHAS)])
      .describe('[from, to, n]: n values from 10^from to 10^to, evenly spaced on a log scale.'),
  });
export const foldCount = (ofNull: string, folds = 'folds') =>
  z.int().min(2).max(LIMITS.folds).nullable().default(null).describe(`The number of ${folds}; null means ${ofNull}.`);

export function listAlphas(alphas: readonly number[] | { logspace: readonly number[] }): readonly number[] {
  if (!('logspace' in alphas)) return alphas;
  const [from, to, count] = alphas.logspace;
  return Array.from({ length: count }, (_, i) => 10 ** (from + (i && ((to - from) * i) / (count - 1))));
}

/** Each candidate's mean over unshuffled folds of what `judge` gives it. */
export function meanOverFolds(
  training: TrainingSet,
  count: number,
  judge: (fitted: TrainingSet, held: TrainingSet) => readonly number[],
): number[] {
  const { rows } = training.x;
  if (count > rows) {
    throw new InputError(`The model cannot make ${formatCount(count)} folds of ${countOf(rows, 'row')}; lower its cv.`);
  }
  const assignment = plainFolds(rows, count);
  const means: number[] = [];
  for (let fold = 0; fold < count; fold++) {
    const { train, held } = foldRows(assignment, fold);
    const scores = judge(takeTrainingRows(training, train), takeTrainingRows(training, held));
    scores.forEach((score, candidate) => (means[candidate] = (means[candidate] ?? 0) + score / count));
  }
  return means;
}

/** The first wins a tie. */
export function indexOfLeast(errors: readonly number[]): number {
  return errors.reduce((best, error, index) => (error < errors[best] ? index : best), 0);
}
