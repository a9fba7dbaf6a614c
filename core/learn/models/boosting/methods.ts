import type { Threads } from '../../../foundation/threads/job';
import type { Fitting, TrainingSet } from '../model';
import { keyWithout, risingDistinct } from '../trees/params';
import { type FittedBoosting, predictRounds } from './fitted';

/** A longer run begins with every shorter one, so a search over the parameter `length` fits once. */
export function boostingMethods<Length extends string, P extends Readonly<Record<Length, number>>>(
  length: Length,
  boost: (params: P, training: TrainingSet, threads: Threads) => FittedBoosting,
): Fitting<P, FittedBoosting> {
  return {
    fit: (params, training, { threads }) => boost(params, training, threads),
    sharedWork: {
      isExact: true,
      groupKey: (params) => keyWithout(params, length),
      predictGroup(candidates, training, held, context) {
        const rounds = risingDistinct(candidates.map((params) => params[length]));
        const longest = candidates.find((params) => params[length] === rounds.at(-1))!;
        const predictions = predictRounds(boost(longest, training, context.threads), held, rounds, context.threads);
        candidates.forEach((params, index) => context.done(index, predictions[rounds.indexOf(params[length])]));
      },
    },
  };
}
