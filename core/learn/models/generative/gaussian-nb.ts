import * as z from 'zod';
import { mean, sum, variance } from '../../../foundation/numeric/summary';
import { meanSquare, steadyMean } from '../../../foundation/numeric/vectors';
import { takeNumbers } from '../../../table/table';
import { rowsByCode } from '../../evaluation/strata';
import { checkMeanSquare } from '../column-sizes';
import { defineModel } from '../define';
import type { FitContext, TrainingSet } from '../model';
import { reportEach } from '../shared-work';
import { type FittedGaussianNB, predictGaussian } from './fitted';
import { addsUpToOne, checkPriors, classPriors, priors } from './priors';

/** Stands for a variance of zero, relative to the largest column's. */
const LEAST_VARIANCE = 1e-30;

export const GaussianNB = defineModel({
  type: 'GaussianNB',
  task: 'classification',
  family: 'Generative',
  summary:
    'Fits a bell curve to each column within each class and treats the columns as independent. It is very quick and needs few rows, but its probabilities are overconfident when columns are related.',
  traits: { weights: true, complexity: 2, cost: 'modest' },
  suggestedGrid: { var_smoothing: { logspace: [-9, 0, 10] } },
  params: () => ({
    priors: priors(),
    var_smoothing: z
      .number()
      .min(0)
      .default(1e-9)
      .describe(
        'The share of the largest column variance that is added to every variance, which widens the bell curves.',
      ),
  }),
  check({ priors }, classes) {
    if (!priors || addsUpToOne(priors)) return checkPriors(priors, classes);
    return { param: 'priors', message: `The priors add up to ${+sum(priors).toPrecision(6)}; make them add up to 1.` };
  },
  fit: (params, training, { warn }) =>
    smooth(columnMoments(training), classPriors(params.priors, training), params.var_smoothing, warn),
  sharedWork: {
    isExact: true,
    groupKey: (params) => JSON.stringify(params.priors),
    predictGroup(candidates, training, held, context) {
      const moments = columnMoments(training);
      const priors = classPriors(candidates[0].priors, training);
      reportEach(candidates, context, ({ var_smoothing }, warn) =>
        predictGaussian(smooth(moments, priors, var_smoothing, warn), held),
      );
    },
  },
});

function columnMoments(training: TrainingSet) {
  const { columns } = training.x;
  const classes = rowsByCode(training.y).map((rows) => {
    const own = training.weights && takeNumbers(training.weights, rows);
    // A class with no weight has a prior of 0, so its curves only need to be finite.
    const weights = own?.some((weight) => weight > 0) ? own : undefined;
    const means = new Float64Array(columns.length);
    const variances = means.map((_, j) => {
      const values = takeNumbers(columns[j], rows);
      if (!weights) return meanSquare(values, (means[j] = steadyMean(values)));
      const offsets = values.map((value) => value - values[0]);
      means[j] = values[0] + mean(offsets, weights);
      return variance(offsets, 0, weights);
    });
    return { means, variances };
  });
  return {
    classes,
    largest: columns.reduce(
      (most, values, j) => Math.max(most, checkMeanSquare(meanSquare(values, steadyMean(values)), training.x, j)),
      0,
    ),
  };
}

function smooth(
  { classes, largest }: ReturnType<typeof columnMoments>,
  priors: Float64Array,
  smoothing: number,
  warn: FitContext['warn'],
): FittedGaussianNB {
  if (smoothing === 0 && classes.some(({ variances }) => variances.includes(0))) {
    warn('A column is constant within a class, which makes the probabilities extreme; raise var_smoothing above 0.');
  }
  return {
    classes: classes.map(({ means, variances: raw }, k) => {
      const variances = raw.map((spread) => spread + smoothing * largest || LEAST_VARIANCE * largest || 1);
      return { means, variances, offset: Math.log(priors[k]) - sum(variances.map(Math.log)) / 2 };
    }),
  };
}
