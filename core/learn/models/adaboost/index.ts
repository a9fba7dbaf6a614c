import type { ModelDefinition } from '../model';
import { AdaBoostClassifier } from './classifier';
import { AdaBoostRegressor } from './regressor';

export const ADABOOST_MODELS: readonly ModelDefinition[] = [AdaBoostClassifier, AdaBoostRegressor];
