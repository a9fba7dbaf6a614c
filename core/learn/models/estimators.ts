import { ADABOOST_MODELS } from './adaboost';
import { BASELINE_MODELS } from './baseline';
import { BOOSTING_MODELS } from './boosting';
import { GENERATIVE_MODELS } from './generative';
import { LINEAR_MODELS } from './linear';
import { NEIGHBOUR_MODELS } from './neighbours';
import { NEURAL_MODELS } from './neural';
import { SVM_MODELS } from './svm';
import { TREE_MODELS } from './trees';
import type { ModelDefinition } from './model';

/** The models that learn from columns. They are listed apart from the combiners, which may fit one of them. */
export const ESTIMATORS: readonly ModelDefinition[] = [
  ...BASELINE_MODELS,
  ...LINEAR_MODELS,
  ...GENERATIVE_MODELS,
  ...NEIGHBOUR_MODELS,
  ...SVM_MODELS,
  ...TREE_MODELS,
  ...BOOSTING_MODELS,
  ...ADABOOST_MODELS,
  ...NEURAL_MODELS,
];

export function findEstimator(type: string): ModelDefinition | undefined {
  return ESTIMATORS.find((candidate) => candidate.type === type);
}
