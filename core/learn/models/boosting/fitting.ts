import { InputError } from '../../../foundation/base/errors';
import { countOf } from '../../../foundation/base/text';
import type { Threads } from '../../../foundation/threads/job';
import { shuffleSplit, type Split, splitSizes, stratifiedSplit } from '../../evaluation/splits';
import type { Fitting, TrainingSet } from '../model';
import { sharingRounds } from '../shared-work';
import { type FittedBoosting, predictRounds } from './fitted';

export function boostingMethods<Length extends string, P extends Readonly<Record<Length, number>>>(
  length: Length,
  boost: (params: P, training: TrainingSet, threads: Threads) => FittedBoosting,
): Fitting<P, FittedBoosting> {
  return {
    fit: (params, training, { threads }) => boost(params, training, threads),
    sharedWork: sharingRounds(length, (longest: P, rounds, training, held, threads) =>
      predictRounds(boost(longest, training, threads), held, rounds, threads),
    ),
  };
}

/** The rows that `train_test_split` would set aside to decide when to stop. */
export function holdOut({ y, classes }: TrainingSet, size: number, seed: number): Split {
  const sizes = splitSizes(y.length, { test_size: size });
  if (sizes.train < 1) {
    throw new InputError(
      `A validation_fraction of ${size} leaves none of the ${countOf(y.length, 'row')} to fit; lower it or turn early stopping off.`,
    );
  }
  return classes.length ? stratifiedSplit(y, sizes, seed) : shuffleSplit(y.length, sizes, seed);
}
