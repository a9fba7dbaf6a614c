import type { ModelDefinition } from '../model';
import { GaussianNB } from './gaussian-nb';
import { LinearDiscriminantAnalysis } from './lda';
import { QuadraticDiscriminantAnalysis } from './qda';

export const GENERATIVE_MODELS: readonly ModelDefinition[] = [
  LinearDiscriminantAnalysis,
  QuadraticDiscriminantAnalysis,
  GaussianNB,
];
