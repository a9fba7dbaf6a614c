import type { ModelDefinition } from '../model';
import { GradientBoostingClassifier, GradientBoostingRegressor } from './gradient-boosting';
import { HistGradientBoostingClassifier, HistGradientBoostingRegressor } from './hist-gradient-boosting';

export const BOOSTING_MODELS: readonly ModelDefinition[] = [
  GradientBoostingClassifier,
  GradientBoostingRegressor,
  HistGradientBoostingClassifier,
  HistGradientBoostingRegressor,
];
