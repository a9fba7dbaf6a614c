import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { extentOfValues, outsideSizes } from '../../../foundation/numeric/magnitude';
import { checkClassWeight, classWeight, ignoredParams, randomState } from '../common-params';
import { defineModel } from '../define';
import { maxDepth, maxLeafNodes, noConstraint, treeTotal, warmStart } from '../trees/params';
import { weightPerClass } from '../weights';
import { categoricalFeatures } from './categories';
import { boostHistograms } from './histogram-boosting';
import { boostingMethods } from './methods';
import { learningRate, openShare, stoppingTolerance } from './params';
import { scorerNames } from './stopping';

const histogramParams = (metrics: readonly string[]) => ({
  learning_rate: learningRate(z.number().gt(0)),
  max_iter: treeTotal(100, 'The most rounds, each of which adds a tree (one for each class, beyond two).'),
  max_leaf_nodes: maxLeafNodes(31),
  max_depth: maxDepth(null),
  min_samples_leaf: z.int().min(1).default(20).describe('The fewest rows in a leaf. Lower it for a small table.'),
  l2_regularization: z.number().min(0).default(0).describe('Shrinks the values of small leaves towards 0.'),
  max_features: z
    .number()
    .gt(0)
    .max(1)
    .nullable()
    .default(1)
    .describe('The share of the features drawn at random for each split; null means all.'),
  extra_trees: z
    .boolean()
    .default(false)
    .describe(
      'Try one random threshold of each feature at a split, as LightGBM’s parameter of this name does. It fits more smoothly and needs more rounds. scikit-learn has no such parameter, so an exported script leaves it out.',
    ),
  max_bins: z.int().min(2).max(255).default(255).describe('The most ranges that a feature’s values are grouped into.'),
  early_stopping: z
    .union([z.literal('auto'), z.boolean()])
    .default('auto')
    .describe('Stop when further rounds no longer help; "auto" does so for more than 10,000 rows.'),
  scoring: z
    .enum(['loss', ...metrics])
    .nullable()
    .default('loss')
    .describe('What early stopping watches: the loss or a scorer’s name; null means accuracy or R².'),
  validation_fraction: z
    .union([openShare(), z.int().min(1)])
    .nullable()
    .default(0.1)
    .describe('The share or number of rows set aside for early stopping; null watches the training rows.'),
  n_iter_no_change: z.int().min(1).default(10).describe('Early stopping waits this many rounds for an improvement.'),
  tol: stoppingTolerance(1e-7),
  categorical_features: categoricalFeatures(),
  monotonic_cst: noConstraint(),
  interaction_cst: noConstraint(),
  warm_start: warmStart(),
  random_state: randomState(),
  ...ignoredParams(),
});

const classifierParams = () => ({
  loss: z.enum(['log_loss']).default('log_loss').describe('What the trees reduce.'),
  class_weight: classWeight(),
  ...histogramParams(scorerNames('classification')),
});

const regressorParams = () => ({
  loss: z
    .enum(['squared_error', 'absolute_error', 'gamma', 'poisson', 'quantile'])
    .default('squared_error')
    .describe(
      'What the trees reduce; "absolute_error" resists outliers, "poisson" suits counts and "gamma" positive amounts.',
    ),
  quantile: openShare().nullable().default(null).describe('The quantile to predict, for the loss "quantile".'),
  ...histogramParams(scorerNames('regression')),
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
  check: (params, classes) => checkClassWeight(params.class_weight, classes),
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
