import { BASELINE_MODELS } from './baseline';
import { BOOSTING_MODELS } from './boosting';
import { GENERATIVE_MODELS } from './generative';
import { LINEAR_MODELS } from './linear';
import type { ModelDefinition } from './model';
import { NEIGHBOUR_MODELS } from './neighbours';
import { NEURAL_MODELS } from './neural';
import { SVM_MODELS } from './svm';
import { TREE_MODELS } from './trees';

export const MODELS: readonly ModelDefinition[] = [
  ...BASELINE_MODELS,
  ...LINEAR_MODELS,
  ...GENERATIVE_MODELS,
  ...NEIGHBOUR_MODELS,
  ...SVM_MODELS,
  ...TREE_MODELS,
  ...BOOSTING_MODELS,
  ...NEURAL_MODELS,
];

export function modelOfType(type: string): ModelDefinition {
  const model = MODELS.find((candidate) => candidate.type === type);
  if (!model) throw new Error(`This release of mlpipe has no model named ${type}.`);
  return model;
}
