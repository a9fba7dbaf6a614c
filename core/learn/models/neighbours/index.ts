import type { ModelDefinition } from '../model';
import { kNeighboursClassifier, kNeighboursRegressor } from './k-neighbours';

export const NEIGHBOUR_MODELS: readonly ModelDefinition[] = [kNeighboursClassifier, kNeighboursRegressor];
