import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { countOf } from '../../../foundation/base/text';
import { defineModel } from '../define';
import type { TrainingSet } from '../model';
import { totalWeight, weightPerClass } from '../weights';
import { FOREST_TRAITS, forestMethods, type ForestPlan } from './forest';
import {
  classCriterion,
  criterionNamed,
  ensembleParams,
  featureChoice,
  featureCount,
  forestClassWeight,
  regressionCriterion,
  rulesOf,
} from './params';
import { cumulativeShares, rowDraw } from './sampling';

const baggingParams = () => ({
  ...ensembleParams(10),
  max_features: featureChoice()
    .default(null)
    .describe(
      'Features drawn for each tree: a number, a share, or 1.0 or null for all. "sqrt" and "log2" draw for each split instead.',
    ),
  bootstrap: z.boolean().default(true).describe('Whether a row can be drawn more than once for a tree.'),
  bootstrap_features: z.boolean().default(false).describe('Whether a feature can be drawn more than once for a tree.'),
  estimator: z.null().optional().describe('Only null, a decision tree; give the tree’s parameters directly.'),
});
const classifierParams = () => ({ criterion: classCriterion(), class_weight: forestClassWeight(), ...baggingParams() });
const regressorParams = () => ({ criterion: regressionCriterion(), ...baggingParams() });

type BaggingParams = ParamsOf<ReturnType<typeof classifierParams>> | ParamsOf<ReturnType<typeof regressorParams>>;

function plan(params: BaggingParams, training: TrainingSet): ForestPlan {
  const { rows, columns } = training.x;
  const choice = params.max_features;
  if (typeof choice === 'number' && choice > columns.length) {
    throw new InputError(
      `max_features is ${choice} but the rows have ${countOf(columns.length, 'feature')}; lower it.`,
    );
  }
  const perTree = featureCount(typeof choice === 'string' ? null : choice, columns.length);
  const weights = 'class_weight' in params ? params.class_weight : null;
  return {
    criterion: criterionNamed(params.criterion),
    rules: rulesOf(params, rows, featureCount(typeof choice === 'string' ? choice : null, perTree)),
    sampling: {
      rows: rowDraw(params.max_samples, params.bootstrap, rows, totalWeight(training)),
      cumulativeWeights: training.weights && cumulativeShares(training.weights),
      features: { count: perTree, replace: params.bootstrap_features },
      classWeights: weights === 'balanced_subsample' ? 'drawn' : weightPerClass(weights, training),
    },
  };
}

const common = {
  family: 'Trees',
  traits: FOREST_TRAITS,
  suggestedGrid: { n_estimators: [10, 30, 100], max_samples: [0.5, null] },
  ...forestMethods(plan),
};

export const BaggingClassifier = defineModel({
  ...common,
  type: 'BaggingClassifier',
  task: 'classification',
  summary:
    'Grows several decision trees, each on its own random draw of the rows, and averages their votes. It is much steadier than one tree, and does well when a few columns matter far more than the rest.',
  params: classifierParams,
});

export const BaggingRegressor = defineModel({
  ...common,
  type: 'BaggingRegressor',
  task: 'regression',
  summary:
    'Grows several decision trees, each on its own random draw of the rows, and averages their predictions. It is much steadier than one tree, and does well when a few columns matter far more than the rest.',
  params: regressorParams,
});
