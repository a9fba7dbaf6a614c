import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamProblem, ParamsOf } from '../../../foundation/base/params';
import { sum } from '../../../foundation/numeric/summary';
import { defineModel } from '../define';
import type { TrainingSet } from '../model';
import { classTotals, totalWeight, weightPerClass, weightPerRow } from '../weights';
import { FOREST_TRAITS, forestMethods, type ForestPlan } from './forest';
import {
  classCriterion,
  criterionNamed,
  ensembleParams,
  type FeatureChoice,
  featureCount,
  forestClassWeight,
  maxFeatures,
  noConstraint,
  regressionCriterion,
  rulesOf,
} from './params';
import { cumulativeShares, rowDraw, type Sampling } from './sampling';

const forestParams = (features: FeatureChoice, bootstrap: boolean) => ({
  ...ensembleParams(100),
  max_features: maxFeatures(features),
  bootstrap: z
    .boolean()
    .default(bootstrap)
    .describe('Whether each tree gets its own random draw of the rows, rather than all of them.'),
  monotonic_cst: noConstraint(),
});
const classifierParams = (bootstrap = true) => ({
  criterion: classCriterion(),
  class_weight: forestClassWeight(),
  ...forestParams('sqrt', bootstrap),
});
const regressorParams = (bootstrap = true) => ({
  criterion: regressionCriterion(),
  ...forestParams(null, bootstrap),
});

type ForestParams = ParamsOf<ReturnType<typeof classifierParams>> | ParamsOf<ReturnType<typeof regressorParams>>;

/** With a bootstrap, the weights of rows and classes set how likely a row is to be drawn, and drawn rows then count alike. */
function samplingOf(params: ForestParams, training: TrainingSet): Sampling {
  const { rows } = training.x;
  const weights = 'class_weight' in params ? params.class_weight : null;
  const perClass = weightPerClass(
    weights === 'balanced_subsample' ? 'balanced' : weights,
    training,
    classTotals(training),
  );
  if (!params.bootstrap) return { classWeights: perClass };
  const isPerTree = weights === 'balanced_subsample';
  if (isPerTree) perClass.fill(1);
  const classWeights = isPerTree ? 'drawn' : perClass.map(() => 1);
  if (!training.weights && (weights === null || isPerTree))
    return { rows: rowDraw(params.max_samples, true, rows), classWeights };
  const perRow = training.classes.length ? weightPerRow(training, perClass) : training.weights!;
  const total = sum(perRow);
  if (total === 0) throw new InputError('Every row has weight 0; give a class a positive class_weight.');
  return {
    // Balanced weights sum to what the rows weigh without them, which rounding must not lower.
    rows: rowDraw(params.max_samples, true, rows, weights === 'balanced' ? totalWeight(training) : total),
    cumulativeWeights: cumulativeShares(perRow),
    classWeights,
  };
}

function plan(params: ForestParams, training: TrainingSet, randomCuts = false): ForestPlan {
  const { rows, columns } = training.x;
  return {
    criterion: criterionNamed(params.criterion),
    rules: rulesOf(params, rows, featureCount(params.max_features, columns.length), randomCuts),
    sampling: samplingOf(params, training),
  };
}

function checkSampling(params: ForestParams): ParamProblem | undefined {
  if (params.bootstrap || params.max_samples === null) return undefined;
  return { param: 'max_samples', message: 'max_samples needs bootstrap; set bootstrap to true or remove it.' };
}

const common = {
  family: 'Trees',
  traits: { ...FOREST_TRAITS, ranksByImpurity: true },
  suggestedGrid: { max_depth: [6, 12, null], max_features: ['sqrt', 0.5], min_samples_leaf: [1, 5] },
  check: checkSampling,
  ...forestMethods(plan),
};

export const RandomForestClassifier = defineModel({
  ...common,
  type: 'RandomForestClassifier',
  task: 'classification',
  summary:
    'Averages the votes of many decision trees, each grown on a random draw of the rows and columns. It does well on most tables with no tuning or scaling, and finds curves and interactions by itself.',
  params: classifierParams,
});

export const RandomForestRegressor = defineModel({
  ...common,
  type: 'RandomForestRegressor',
  task: 'regression',
  summary:
    'Averages many decision trees, each grown on a random draw of the rows. It does well on most tables with no tuning or scaling, but cannot predict beyond the range of targets that it has seen.',
  params: regressorParams,
});

/** Extremely randomised trees (Geurts, Ernst and Wehenkel): a forest that draws one threshold for each feature it tries. */
const extra = {
  ...common,
  suggestedGrid: { max_features: ['sqrt', 0.5, null], min_samples_leaf: [1, 3, 10] },
  ...forestMethods((params: ForestParams, training) => plan(params, training, true)),
};

export const ExtraTreesClassifier = defineModel({
  ...extra,
  type: 'ExtraTreesClassifier',
  task: 'classification',
  summary:
    'Averages the votes of many decision trees that split at random thresholds. It is quicker and smoother than a random forest, and its mistakes differ from boosting’s, so the two blend well.',
  params: () => classifierParams(false),
});

export const ExtraTreesRegressor = defineModel({
  ...extra,
  type: 'ExtraTreesRegressor',
  task: 'regression',
  summary:
    'Averages many decision trees that split at random thresholds. It is quicker and smoother than a random forest, and does well when the target changes gradually with the columns.',
  params: () => regressorParams(false),
});
