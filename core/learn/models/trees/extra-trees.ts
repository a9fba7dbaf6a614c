// Extremely randomised trees (Geurts, Ernst and Wehenkel): a forest that draws one threshold for each feature it tries.
import { checkClassWeight } from '../common-params';
import { defineModel } from '../define';
import { FOREST_TRAITS, forestMethods } from './forest';
import { checkSampling, classifierParams, type ForestParams, plan, regressorParams } from './random-forest';

const common = {
  family: 'Trees',
  traits: { ...FOREST_TRAITS, ranksByImpurity: true },
  suggestedGrid: { max_features: ['sqrt', 0.5, null], min_samples_leaf: [1, 3, 10] },
  ...forestMethods((params: ForestParams, training) => plan(params, training, true)),
};

export const ExtraTreesClassifier = defineModel({
  ...common,
  type: 'ExtraTreesClassifier',
  task: 'classification',
  summary:
    'Averages the votes of many decision trees that split at random thresholds. It is quicker and smoother than a random forest, and its mistakes differ from boosting’s, so the two blend well.',
  params: () => classifierParams(false),
  check: (params, classes) => checkSampling(params) ?? checkClassWeight(params.class_weight, classes),
});

export const ExtraTreesRegressor = defineModel({
  ...common,
  type: 'ExtraTreesRegressor',
  task: 'regression',
  summary:
    'Averages many decision trees that split at random thresholds. It is quicker and smoother than a random forest, and does well when the target changes gradually with the columns.',
  params: () => regressorParams(false),
  check: checkSampling,
});
