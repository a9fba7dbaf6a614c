import { CalibratedClassifierCV } from './combined/calibrated';
import { StackingClassifier, StackingRegressor } from './combined/stacking';
import { VotingClassifier, VotingRegressor } from './combined/voting';
import type { CombinerDefinition } from './combiner';
import { inPython } from './define';
import { ESTIMATORS } from './estimators';
import { refuseUnknownModel } from './forms';
import type { ModelDeclaration, ModelDefinition } from './model';

export { ESTIMATORS };

export const COMBINERS: readonly CombinerDefinition[] = [
  ...inPython('sklearn.ensemble', VotingClassifier, VotingRegressor, StackingClassifier, StackingRegressor),
  ...inPython('sklearn.calibration', CalibratedClassifierCV),
];

export const MODELS: readonly ModelDeclaration[] = [...ESTIMATORS, ...COMBINERS];

export function modelOfType(type: string): ModelDeclaration {
  return MODELS.find((candidate) => candidate.type === type) ?? refuseUnknownModel(type);
}

export function combinerOfType(type: string): CombinerDefinition | undefined {
  return COMBINERS.find((candidate) => candidate.type === type);
}

export function estimatorOfType(type: string): ModelDefinition {
  if (combinerOfType(type)) throw new Error(`${type} is fitted on other models, not on columns.`);
  return modelOfType(type) as ModelDefinition;
}
