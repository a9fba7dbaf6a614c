import type { ModelDefinition } from '../model';
import { ElasticNetCV, LassoCV } from './elastic-net-cv';
import { HuberRegressor } from './huber';
import { LinearSVC } from './linear-svc';
import { LinearSVR } from './linear-svr';
import { LogisticRegression } from './logistic';
import { LogisticRegressionCV } from './logistic-cv';
import { PoissonRegressor } from './poisson';
import { ElasticNet, Lasso, LinearRegression, Ridge } from './regressors';
import { RidgeClassifier } from './ridge-classifier';
import { RidgeCV } from './ridge-cv';
import { SGDClassifier, SGDRegressor } from './sgd/models';

export const LINEAR_MODELS: readonly ModelDefinition[] = [
  LinearRegression,
  Ridge,
  Lasso,
  ElasticNet,
  RidgeCV,
  LassoCV,
  ElasticNetCV,
  HuberRegressor,
  PoissonRegressor,
  SGDRegressor,
  RidgeClassifier,
  SGDClassifier,
  LogisticRegression,
  LogisticRegressionCV,
  LinearSVC,
  LinearSVR,
];
