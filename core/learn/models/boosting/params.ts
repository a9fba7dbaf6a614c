import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { ignoredParams, randomState, warmStart, openShare, someOrAll, optionalLimit } from '../common-params';
import { growthParams, maxDepth, maxFeatures, maxLeafNodes, noConstraint, treeTotal } from '../trees/params';
import { categoricalFeatures } from './categories';

const learningRate = (rates: z.ZodNumber) =>
  rates
    .default(0.1)
    .describe('How much of each tree’s correction is applied. Smaller needs more trees but fits better.');

const stoppingTolerance = (byDefault: number) =>
  z.number().min(0).default(byDefault).describe('For early stopping, the smallest improvement that counts.');

export const boostingParams = () => ({
  learning_rate: learningRate(z.number().min(0)),
  n_estimators: treeTotal(100, 'The number of rounds, each of which adds a tree (one for each class, beyond two).'),
  subsample: someOrAll()
    .default(1)
    .describe('The share of the rows drawn for each round. Below 1 it guards against overfitting.'),
  ...growthParams(3),
  max_features: maxFeatures(null),
  init: z
    .literal('zero')
    .nullable()
    .default(null)
    .describe('Where scores start: null for the best constant, or "zero".'),
  n_iter_no_change: optionalLimit(null).describe(
    'Stop when this many rounds have not improved the loss on rows set aside; null never stops early.',
  ),
  validation_fraction: openShare().default(0.1).describe('The share of the rows set aside for early stopping.'),
  tol: stoppingTolerance(1e-4),
  criterion: z
    .enum(['friedman_mse', 'squared_error'])
    .optional()
    .describe('No effect: the trees always reduce squared error.'),
  warm_start: warmStart(),
  random_state: randomState(),
  ...ignoredParams(),
});

export type StagewiseParams = ParamsOf<ReturnType<typeof boostingParams>>;

export const histogramParams = (metrics: readonly string[]) => ({
  learning_rate: learningRate(z.number().gt(0)),
  max_iter: treeTotal(100, 'The most rounds, each of which adds a tree (one for each class, beyond two).'),
  max_leaf_nodes: maxLeafNodes(31),
  max_depth: maxDepth(null),
  min_samples_leaf: z.int().min(1).default(20).describe('The fewest rows in a leaf. Lower it for a small table.'),
  l2_regularization: z.number().min(0).default(0).describe('Shrinks the values of small leaves towards 0.'),
  max_features: someOrAll()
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

export type HistogramParams = ParamsOf<ReturnType<typeof histogramParams>>;
