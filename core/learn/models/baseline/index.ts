import type { ModelDefinition } from '../model';
import { DummyClassifier } from './dummy-classifier';
import { DummyRegressor } from './dummy-regressor';

export const BASELINE_MODELS: readonly ModelDefinition[] = [DummyClassifier, DummyRegressor];
