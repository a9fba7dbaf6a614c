import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamProblem } from '../../../foundation/base/params';
import { countOf, quoteList } from '../../../foundation/base/text';
import { sum } from '../../../foundation/numeric/summary';
import type { Coefficients, TrainingSet } from '../model';
import { classTotals, totalWeight } from '../weights';

/** As NumPy's `isclose`, by which scikit-learn judges. */
const SUM_TOLERANCE = 1e-5;

export const priors = () =>
  z
    .array(z.number().min(0))
    .min(2)
    .nullable()
    .default(null)
    .describe(
      'How likely each class is before a row is seen, in the order of the sorted labels. By default, its share of the training rows.',
    );

export function checkPriors(given: readonly number[] | null, classes?: readonly string[]): ParamProblem | undefined {
  if (given && sum(given) === 0) return { param: 'priors', message: 'The priors are all zero; make them add up to 1.' };
  if (!given || !classes || given.length === classes.length) return undefined;
  return {
    param: 'priors',
    message: `There are ${countOf(given.length, 'prior')} for ${countOf(classes.length, 'class', 'classes')}; give one each for ${quoteList(classes)}, in that order.`,
  };
}

export function addsUpToOne(given: readonly number[]): boolean {
  return Math.abs(sum(given) - 1) <= SUM_TOLERANCE;
}

/** The given priors, rescaled if they do not add up to 1, or else the classes' shares. */
export function classPriors(given: readonly number[] | null, training: TrainingSet): Float64Array {
  if (!given) return classTotals(training).map((weight) => weight / totalWeight(training));
  if (given.length !== training.classes.length) {
    throw new InputError(
      `There are ${countOf(given.length, 'prior')} but the rows being fitted hold only ${quoteList(training.classes)}; use fewer folds or remove priors.`,
    );
  }
  const total = addsUpToOne(given) ? 1 : sum(given);
  return Float64Array.from(given, (prior) => prior / total);
}

/** Two classes are stored as one score, the second's over the first's. */
export function asLogOdds({ weights, intercepts }: Coefficients): Coefficients {
  if (weights.length > 2) return { weights, intercepts };
  return {
    weights: [weights[1].map((weight, j) => weight - weights[0][j])],
    intercepts: [intercepts[1] - intercepts[0]],
  };
}
