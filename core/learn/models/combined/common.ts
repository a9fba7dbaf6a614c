import * as z from 'zod';

export const COMBINER_KIND = {
  family: 'Combined',
  traits: { weights: true, memorises: 'always', complexity: 6, cost: 'heavy' } as const,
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
