// The form of each estimator's fitted value. This file and all that it imports can be bundled without any fitting.
import { medianOfTreesForm } from './adaboost/fitted';
import { constantForm, guessForm } from './baseline/fitted';
import { binnedBoostingForm, boostingForm } from './boosting/fitted';
import { bernoulliForm, gaussianForm, multinomialForm, quadraticForm } from './generative/fitted';
import { contestForm, linearForm, logisticForm } from './linear/fitted';
import type { ModelForm } from './model';
import { neighboursForm } from './neighbours/fitted';
import { networkForm } from './neural/fitted';
import { svcForm, svrForm } from './svm/fitted';
import { forestForm } from './trees/fitted';

/** For a type that has a linear form but is fitted only on dense columns. */
const dense = <Fitted>(form: ModelForm<Fitted>): ModelForm<Fitted> => ({ ...form, traits: {} });

export const ESTIMATOR_FORMS = {
  DummyClassifier: guessForm,
  DummyRegressor: constantForm,
  LinearRegression: linearForm,
  Ridge: linearForm,
  Lasso: linearForm,
  ElasticNet: linearForm,
  RidgeCV: dense(linearForm),
  LassoCV: linearForm,
  ElasticNetCV: linearForm,
  HuberRegressor: linearForm,
  PoissonRegressor: linearForm,
  SGDRegressor: linearForm,
  LinearSVR: linearForm,
  RidgeClassifier: contestForm,
  SGDClassifier: contestForm,
  LinearSVC: contestForm,
  LogisticRegression: logisticForm,
  LogisticRegressionCV: logisticForm,
  LinearDiscriminantAnalysis: dense(logisticForm),
  QuadraticDiscriminantAnalysis: quadraticForm,
  GaussianNB: gaussianForm,
  MultinomialNB: multinomialForm,
  BernoulliNB: bernoulliForm,
  KNeighborsClassifier: neighboursForm,
  KNeighborsRegressor: neighboursForm,
  SVC: svcForm,
  SVR: svrForm,
  DecisionTreeClassifier: forestForm,
  DecisionTreeRegressor: forestForm,
  BaggingClassifier: forestForm,
  BaggingRegressor: forestForm,
  RandomForestClassifier: forestForm,
  RandomForestRegressor: forestForm,
  ExtraTreesClassifier: forestForm,
  ExtraTreesRegressor: forestForm,
  GradientBoostingClassifier: boostingForm,
  GradientBoostingRegressor: boostingForm,
  HistGradientBoostingClassifier: binnedBoostingForm,
  HistGradientBoostingRegressor: binnedBoostingForm,
  AdaBoostClassifier: boostingForm,
  AdaBoostRegressor: medianOfTreesForm,
  MLPClassifier: networkForm,
  MLPRegressor: networkForm,
};

const BY_TYPE = new Map<string, ModelForm>(Object.entries(ESTIMATOR_FORMS));

export const findEstimatorForm = (type: string): ModelForm | undefined => BY_TYPE.get(type);

export const estimatorForm = (type: string): ModelForm => findEstimatorForm(type) ?? refuseUnknownModel(type);

export function refuseUnknownModel(type: string): never {
  throw new Error(`This release of mlpipe has no model named ${type}.`);
}
