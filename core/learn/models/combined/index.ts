import type { CombinerDefinition } from '../combiner';
import { CalibratedClassifierCV } from './calibrated';
import { StackingClassifier, StackingRegressor } from './stacking';
import { VotingClassifier, VotingRegressor } from './voting';

export const COMBINERS: readonly CombinerDefinition[] = [
  VotingClassifier,
  VotingRegressor,
  StackingClassifier,
  StackingRegressor,
  CalibratedClassifierCV,
];
