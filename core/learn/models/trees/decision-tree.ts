import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { classWeight, ignoredParams, randomState } from '../common-params';
import { defineModel } from '../define';
import type { TrainingSet } from '../model';
import { weightPerClass } from '../weights';
import { forestMethods, type ForestPlan } from './forest';
import {
  classCriterion,
  criterionNamed,
  featureCount,
  growthParams,
  maxFeatures,
  noConstraint,
  regressionCriterion,
  rulesOf,
} from './params';

const treeParams = () => ({
  ...growthParams(),
  max_features: maxFeatures(null),
  splitter: z
    .enum(['best', 'random'])
    .default('best')
    .describe('"best" tries every threshold of a feature; "random" draws one.'),
  monotonic_cst: noConstraint(),
  random_state: randomState(),
  ...ignoredParams(),
});
const classifierParams = () => ({ criterion: classCriterion(), class_weight: classWeight(), ...treeParams() });
const regressorParams = () => ({ criterion: regressionCriterion(), ...treeParams() });

type TreeParams = ParamsOf<ReturnType<typeof classifierParams>> | ParamsOf<ReturnType<typeof regressorParams>>;

function plan(params: TreeParams, training: TrainingSet): ForestPlan {
  const { rows, columns } = training.x;
  return {
    criterion: criterionNamed(params.criterion),
    rules: rulesOf(params, rows, featureCount(params.max_features, columns.length), params.splitter === 'random'),
    sampling: { classWeights: weightPerClass('class_weight' in params ? params.class_weight : null, training) },
  };
}

const common = {
  family: 'Trees',
  traits: {
    weights: true,
    oneClass: true,
    precision: 'single',
    ranksByImpurity: true,
    complexity: 2,
    cost: 'modest',
  } as const,
  suggestedGrid: { max_depth: [2, 3, 5, 8, null], min_samples_leaf: [1, 5, 20] },
  ...forestMethods(plan),
};

export const DecisionTreeClassifier = defineModel({
  ...common,
  type: 'DecisionTreeClassifier',
  task: 'classification',
  summary:
    'Asks a series of yes-or-no questions about the columns and predicts the commonest class among the rows that gave the same answers. It is easy to follow and needs no scaling, but it overfits unless its depth is limited.',
  params: classifierParams,
});

export const DecisionTreeRegressor = defineModel({
  ...common,
  type: 'DecisionTreeRegressor',
  task: 'regression',
  summary:
    'Asks a series of yes-or-no questions about the columns and predicts the average of the rows that gave the same answers. It is easy to follow and needs no scaling, but it overfits unless its depth is limited.',
  params: regressorParams,
});
