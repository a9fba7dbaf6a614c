// Naive Bayes on counts and on yes-or-no columns. Both come to a linear score for each class.
import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { sum } from '../../../foundation/numeric/summary';
import { defineModel } from '../define';
import { columnsTimes } from '../matrix';
import type { Coefficients, Matrix, TrainingSet } from '../model';
import { classTotals } from '../weights';
import { binarized, type FittedBernoulliNB } from './fitted';
import { asLogOdds, checkPriors, classPriors, priors } from './priors';

/** Stands for a probability of 0, whose logarithm would make 0 × infinity of a count of 0. */
const LEAST_SHARE = 1e-300;
/** scikit-learn's floor. */
const UNFORCED_ALPHA = 1e-10;

const logOf = (share: number): number => Math.log(share > LEAST_SHARE ? share : LEAST_SHARE);

const countingParams = () => ({
  alpha: z
    .number()
    .min(0)
    .default(1)
    .describe('Added to every count, so that a value unseen in a class does not rule it out.'),
  force_alpha: z.boolean().default(true).describe('When false, an alpha below 1e-10 is raised to that.'),
  fit_prior: z.boolean().default(true).describe('Whether classes start from their shares of the rows, or as equals.'),
  class_prior: priors(),
});
type CountingParams = ParamsOf<ReturnType<typeof countingParams>>;

const common = {
  task: 'classification' as const,
  family: 'Generative',
  suggestedGrid: { alpha: [0.01, 0.1, 0.5, 1, 2] },
  check({ class_prior }: CountingParams, classes?: readonly string[]) {
    const problem = checkPriors(class_prior, classes);
    return problem && { ...problem, param: 'class_prior' };
  },
};

export const MultinomialNB = defineModel({
  ...common,
  type: 'MultinomialNB',
  summary:
    'Learns how often each column is counted in each class, and treats the counts as independent. It is very quick, and a classic first model for word counts.',
  traits: { weights: true, nonNegative: true, complexity: 2, cost: 'modest' },
  params: countingParams,
  fit(params, training): Coefficients {
    refuseNegatives(training.x);
    const weights = smoothedCounts(params, training).map((counts) => {
      const total = sum(counts);
      return counts.map((count) => logOf(count / total));
    });
    return asLogOdds({ weights, intercepts: logPriors(params, training) });
  },
});

const bernoulliParams = () => ({
  ...countingParams(),
  binarize: z
    .number()
    .min(0)
    .nullable()
    .default(0)
    .describe('Values above this count as yes; null takes the columns as 0 and 1 already.'),
});

export const BernoulliNB = defineModel({
  ...common,
  type: 'BernoulliNB',
  summary:
    'Turns each column into yes or no, learns how often each class says yes, and treats the answers as independent. It is very quick, and suits short texts and tables of flags.',
  traits: { weights: true, complexity: 2, cost: 'modest' },
  params: bernoulliParams,
  fit(params, training): FittedBernoulliNB {
    const { binarize } = params;
    const totals = classTotals(training).map((total) => total + 2 * alphaOf(params));
    const shares = smoothedCounts(params, { ...training, x: binarized(training.x, binarize) }).map((counts, k) =>
      counts.map((count) => count / totals[k]),
    );
    if (binarize === null && shares.some((row) => row.some((share) => share < 0 || share > 1 + 1e-9))) {
      throw new InputError('With binarize set to null every column must hold 0 and 1; set it to a number.');
    }
    const weights = shares.map((row) => row.map((share) => logOf(share) - logOf(1 - share)));
    const intercepts = logPriors(params, training).map(
      (prior, k) => prior + sum(shares[k].map((share) => logOf(1 - share))),
    );
    return { ...asLogOdds({ weights, intercepts }), binarize };
  },
});

const alphaOf = ({ alpha, force_alpha }: CountingParams): number =>
  force_alpha ? alpha : Math.max(alpha, UNFORCED_ALPHA);

function smoothedCounts(params: CountingParams, { x, y, weights, classes }: TrainingSet): Float64Array[] {
  return classes.map((_, k) => {
    const members = y.map((label, row) => (label === k ? (weights?.[row] ?? 1) : 0));
    return columnsTimes(x, members).map((count) => count + alphaOf(params));
  });
}

function logPriors({ class_prior, fit_prior }: CountingParams, training: TrainingSet): number[] {
  return Array.from(classPriors(class_prior, training), (prior) => (class_prior || fit_prior ? logOf(prior) : 0));
}

function refuseNegatives({ columns, sparse, names }: Matrix): void {
  const column = columns.findIndex(
    (dense, j) => (sparse?.[j]?.fill ?? 0) < 0 || (sparse?.[j]?.values ?? dense).some((value) => value < 0),
  );
  if (column < 0) return;
  throw new InputError(
    `MultinomialNB reads its columns as counts, but ${quote(names[column])} has negative values; scale with MinMaxScaler, or use GaussianNB.`,
  );
}
