import type { ModelDefinition } from '../model';
import { BernoulliNB, MultinomialNB } from './counting-nb';
import { GaussianNB } from './gaussian-nb';
import { LinearDiscriminantAnalysis } from './lda';
import { QuadraticDiscriminantAnalysis } from './qda';

export const GENERATIVE_MODELS: readonly ModelDefinition[] = [
  LinearDiscriminantAnalysis,
  QuadraticDiscriminantAnalysis,
  GaussianNB,
  MultinomialNB,
  BernoulliNB,
];
