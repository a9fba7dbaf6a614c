import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { extentOfValues, outsideSizes } from '../../../foundation/numeric/magnitude';
import { classWeight, openShare } from '../common-params';
import { defineModel } from '../define';
import { weightPerClass } from '../weights';
import { boostingMethods } from './fitting';
import { boostHistograms } from './histogram-boosting';
import { histogramParams } from './params';
import { STOPPING_SCORERS } from './stopping';

const classifierParams = () => ({
  loss: z.enum(['log_loss']).default('log_loss').describe('What the trees reduce.'),
  class_weight: classWeight(),
  ...histogramParams(STOPPING_SCORERS.classification),
});

const regressorParams = () => ({
  loss: z
    .enum(['squared_error', 'absolute_error', 'gamma', 'poisson', 'quantile'])
    .default('squared_error')
    .describe(
      'What the trees reduce; "absolute_error" resists outliers, "poisson" suits counts and "gamma" positive amounts.',
    ),
  quantile: openShare().nullable().default(null).describe('The quantile to predict, for the loss "quantile".'),
  ...histogramParams(STOPPING_SCORERS.regression),
});

const common = {
  family: 'Boosting',
  traits: {
    weights: true,
    memorises: 'often',
    precision: 'ranks',
    scoresInLogOdds: true,
    complexity: 4,
    cost: 'heavy',
  } as const,
  suggestedGrid: { learning_rate: [0.03, 0.1], max_iter: [50, 100, 200, 400], max_leaf_nodes: [7, 15, 31] },
};

export const HistGradientBoostingClassifier = defineModel({
  ...common,
  type: 'HistGradientBoostingClassifier',
  task: 'classification',
  summary:
    'Adds trees that each correct the mistakes of those before, and groups every column into ranges to do it quickly. It is often the most accurate model from a few thousand rows up, and takes missing values as they are.',
  params: classifierParams,
  ...boostingMethods('max_iter', (params: ParamsOf<ReturnType<typeof classifierParams>>, training, threads) => {
    const objective = { loss: params.loss, classes: training.classes.length, quantile: 0.5 };
    const weights = params.class_weight === null ? undefined : weightPerClass(params.class_weight, training);
    return boostHistograms(params, objective, training, threads, weights);
  }),
});

/** Gradients are kept in single precision, which runs from 1e-38 to 3e38; these leave room for their sums. */
const GRADIENT_SIZES = { least: 1e-32, most: 1e32 };

/** For the losses whose gradients are in the target's unit. */
function checkGradientSizes(y: Float64Array): void {
  const problem = outsideSizes(extentOfValues(y), GRADIENT_SIZES);
  if (problem)
    throw new InputError(
      `The target’s values are too ${problem} for histogram boosting, which works in single precision; write the target in another unit.`,
    );
}

export const HistGradientBoostingRegressor = defineModel({
  ...common,
  type: 'HistGradientBoostingRegressor',
  task: 'regression',
  summary:
    'Adds trees that each fit the errors left by those before, and groups every column into ranges to do it quickly. It is often the most accurate model from a few thousand rows up, and takes missing values as they are.',
  params: regressorParams,
  check: ({ loss, quantile }) =>
    loss === 'quantile' && quantile === null
      ? { param: 'loss', message: 'The loss "quantile" needs the parameter quantile; set it, for example to 0.9.' }
      : undefined,
  ...boostingMethods('max_iter', (params: ParamsOf<ReturnType<typeof regressorParams>>, training, threads) => {
    if (params.loss === 'squared_error' || params.loss === 'poisson') checkGradientSizes(training.y);
    const quantile = params.loss === 'quantile' ? params.quantile! : 0.5;
    return boostHistograms(params, { loss: params.loss, classes: 0, quantile }, training, threads);
  }),
});
