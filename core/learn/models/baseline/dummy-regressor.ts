import * as z from 'zod';
import { fromLowEnd, sortedQuantile, weightedLowerQuantile } from '../../../foundation/numeric/quantiles';
import { mean } from '../../../foundation/numeric/summary';
import { defineModel } from '../define';
import type { FittedDummyRegressor } from './fitted';

export const DummyRegressor = defineModel({
  type: 'DummyRegressor',
  task: 'regression',
  family: 'Baseline',
  summary:
    'Ignores the features and, by default, always predicts the mean of the target. A model that cannot beat it has learned nothing.',
  traits: { weights: true, complexity: 0 },
  params: () => ({
    strategy: z
      .enum(['mean', 'median', 'quantile', 'constant'])
      .default('mean')
      .describe('Which single value of the training target to predict.'),
    constant: z.number().nullable().default(null).describe('The value that the "constant" strategy predicts.'),
    quantile: z
      .number()
      .min(0)
      .max(1)
      .nullable()
      .default(null)
      .describe('The quantile that the "quantile" strategy predicts: 0 is the smallest value and 1 the largest.'),
  }),
  check(params) {
    const { strategy } = params;
    if ((strategy !== 'constant' && strategy !== 'quantile') || params[strategy] !== null) return undefined;
    return { param: strategy, message: `The "${strategy}" strategy needs a number; set "${strategy}" to one.` };
  },
  fit({ strategy, constant, quantile }, { y, weights }): FittedDummyRegressor {
    if (strategy === 'constant') return { value: constant! };
    if (strategy === 'mean') return { value: mean(y, weights) };
    const share = strategy === 'median' ? 0.5 : quantile!;
    if (weights) return { value: weightedLowerQuantile(y, weights, share) };
    return { value: sortedQuantile(y.toSorted(), share, fromLowEnd) };
  },
});
