import type { ModelDefinition } from '../model';
import { mlpClassifier, mlpRegressor } from './perceptron';

export const NEURAL_MODELS: readonly ModelDefinition[] = [mlpClassifier, mlpRegressor];
