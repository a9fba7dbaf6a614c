import type { ModelDefinition } from '../model';
import { LinearSVC } from './linear-svc';
import { LogisticRegression } from './logistic';
import { LogisticRegressionCV } from './logistic-cv';
import { ElasticNet, Lasso, LinearRegression, Ridge } from './regressors';

export const LINEAR_MODELS: readonly ModelDefinition[] = [
  LinearRegression,
  Ridge,
  Lasso,
  ElasticNet,
  LogisticRegression,
  LogisticRegressionCV,
  LinearSVC,
];
