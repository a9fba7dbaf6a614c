import { COMBINERS } from './combined';
import type { CombinerDefinition } from './combiner';
import { ESTIMATORS } from './estimators';
import type { ModelDefinition, ModelDeclaration } from './model';

export { ESTIMATORS };

export const MODELS: readonly ModelDeclaration[] = [...ESTIMATORS, ...COMBINERS];

export function modelOfType(type: string): ModelDeclaration {
  const model = MODELS.find((candidate) => candidate.type === type);
  if (!model) throw new Error(`This release of mlpipe has no model named ${type}.`);
  return model;
}

export function combinerOfType(type: string): CombinerDefinition | undefined {
  return COMBINERS.find((candidate) => candidate.type === type);
}

export function estimatorOfType(type: string): ModelDefinition {
  if (combinerOfType(type)) throw new Error(`${type} is fitted on other models, not on columns.`);
  return modelOfType(type) as ModelDefinition;
}
