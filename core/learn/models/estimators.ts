import type { Params } from '../../foundation/base/params';
import { AdaBoostClassifier } from './adaboost/classifier';
import { AdaBoostRegressor } from './adaboost/regressor';
import { DummyClassifier, DummyRegressor } from './baseline/dummies';
import { GradientBoostingClassifier, GradientBoostingRegressor } from './boosting/gradient-boosting';
import { HistGradientBoostingClassifier, HistGradientBoostingRegressor } from './boosting/hist-gradient-boosting';
import { inPython } from './define';
import { BernoulliNB, MultinomialNB } from './generative/counting-nb';
import { GaussianNB } from './generative/gaussian-nb';
import { LinearDiscriminantAnalysis } from './generative/lda';
import { QuadraticDiscriminantAnalysis } from './generative/qda';
import { ElasticNetCV, LassoCV } from './linear/elastic-net-cv';
import { HuberRegressor } from './linear/huber';
import { LinearSVC } from './linear/linear-svc';
import { LinearSVR } from './linear/linear-svr';
import { LogisticRegression } from './linear/logistic';
import { LogisticRegressionCV } from './linear/logistic-cv';
import { PoissonRegressor } from './linear/poisson';
import { ElasticNet, Lasso, LinearRegression, Ridge } from './linear/regressors';
import { RidgeClassifier } from './linear/ridge-classifier';
import { RidgeCV } from './linear/ridge-cv';
import { SGDClassifier, SGDRegressor } from './linear/sgd/models';
import type { ModelDeclaration, ModelDefinition } from './model';
import { KNeighborsClassifier, KNeighborsRegressor } from './neighbours/k-neighbours';
import { MLPClassifier, MLPRegressor } from './neural/perceptron';
import { SVC, SVR } from './svm/models';
import { BaggingClassifier, BaggingRegressor } from './trees/bagging';
import { DecisionTreeClassifier, DecisionTreeRegressor } from './trees/decision-tree';
import {
  ExtraTreesClassifier,
  ExtraTreesRegressor,
  RandomForestClassifier,
  RandomForestRegressor,
} from './trees/random-forest';

/** The models that learn from columns. They are listed apart from the combiners, which may fit one of them. */
export const ESTIMATORS: readonly ModelDefinition[] = [
  ...inPython('sklearn.dummy', DummyClassifier, DummyRegressor),
  ...inPython('sklearn.linear_model', LinearRegression, Ridge, Lasso, ElasticNet, RidgeCV, LassoCV, ElasticNetCV),
  ...inPython('sklearn.linear_model', HuberRegressor, PoissonRegressor, SGDRegressor),
  ...inPython('sklearn.linear_model', RidgeClassifier, SGDClassifier, LogisticRegression, LogisticRegressionCV),
  ...inPython('sklearn.svm', LinearSVC, LinearSVR),
  ...inPython('sklearn.discriminant_analysis', LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis),
  ...inPython('sklearn.naive_bayes', GaussianNB, MultinomialNB, BernoulliNB),
  ...inPython('sklearn.neighbors', KNeighborsClassifier, KNeighborsRegressor),
  ...inPython('sklearn.svm', SVC, SVR),
  ...inPython('sklearn.tree', DecisionTreeClassifier, DecisionTreeRegressor),
  ...inPython('sklearn.ensemble', BaggingClassifier, BaggingRegressor, RandomForestClassifier, RandomForestRegressor),
  ...inPython('sklearn.ensemble', ExtraTreesClassifier, ExtraTreesRegressor),
  ...inPython('sklearn.ensemble', GradientBoostingClassifier, GradientBoostingRegressor),
  ...inPython('sklearn.ensemble', HistGradientBoostingClassifier, HistGradientBoostingRegressor),
  ...inPython('sklearn.ensemble', AdaBoostClassifier, AdaBoostRegressor),
  ...inPython('sklearn.neural_network', MLPClassifier, MLPRegressor),
];

export function findEstimator(type: string): ModelDefinition | undefined {
  return ESTIMATORS.find((candidate) => candidate.type === type);
}

export function givesProbabilities(model: ModelDeclaration, params: Params): boolean {
  if (model.givesProbabilities) return model.givesProbabilities(params);
  return model.task === 'classification' && !model.traits.decisionOnly;
}
