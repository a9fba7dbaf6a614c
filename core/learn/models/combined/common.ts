import * as z from 'zod';
import { ABSENT_SCORE } from '../fitted-model';

export const COMBINER_KIND = {
  family: 'Combined',
  traits: { weights: true, memorises: 'always' as const, complexity: 6 },
};

export const memberList = () =>
  z.array(z.string().min(1)).min(1).describe('The names of the other models of this file that take part.');

export const fileFolds = () =>
  z
    .int()
    .min(2)
    .nullable()
    .optional()
    .describe('No effect: the members are cross-validated on the folds of the file’s "cv".');

/** One member alone would only repeat its own row of the leaderboard. */
export function keptMembers<P extends { readonly estimators: string[] }>(
  params: P,
  kept: readonly number[],
): P | undefined {
  return kept.length < 2 ? undefined : { ...params, estimators: kept.map((at) => params.estimators[at]) };
}

/** Far below any real score, and small enough to fit a model to. */
const UNSEEN_CLASS_SCORE = -50;

/** One column of a row-major matrix of scores. */
export function scoreColumn(scores: Float64Array, rows: number, column: number): Float64Array {
  const width = scores.length / rows;
  return new Float64Array(rows).map((_, row) => {
    const score = scores[row * width + column];
    return score === ABSENT_SCORE ? UNSEEN_CLASS_SCORE : score;
  });
}
