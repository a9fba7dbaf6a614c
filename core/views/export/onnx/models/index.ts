import { writeDummyClassifier, writeDummyRegressor } from './baseline';
import { writeGaussianNB, writeQda } from './generative';
import { writeBernoulliNB, writeLinearContests, writeLinearRegressor, writeLogistic } from './linear';
import { writeNeighbours } from './neighbours';
import { writeNetwork } from './network';
import type { ModelWriter } from './outputs';
import { writeSvc, writeSvr } from './svm';
import { writeBoosting, writeForest, writeMedianOfTrees } from './trees';

const bothTasks = (...stems: string[]) => stems.flatMap((stem) => [`${stem}Classifier`, `${stem}Regressor`]);

const FAMILIES: [ModelWriter<never>, string[]][] = [
  [writeDummyClassifier, ['DummyClassifier']],
  [writeDummyRegressor, ['DummyRegressor']],
  [writeLinearRegressor, ['LinearRegression', 'Ridge', 'Lasso', 'ElasticNet', 'RidgeCV', 'LassoCV', 'ElasticNetCV']],
  [writeLinearRegressor, ['HuberRegressor', 'PoissonRegressor', 'SGDRegressor', 'LinearSVR']],
  [writeLogistic, ['LogisticRegression', 'LogisticRegressionCV', 'LinearDiscriminantAnalysis', 'MultinomialNB']],
  [writeBernoulliNB, ['BernoulliNB']],
  [writeLinearContests, ['LinearSVC', 'RidgeClassifier', 'SGDClassifier']],
  [writeQda, ['QuadraticDiscriminantAnalysis']],
  [writeGaussianNB, ['GaussianNB']],
  [writeNeighbours, bothTasks('KNeighbors')],
  [writeSvc, ['SVC']],
  [writeSvr, ['SVR']],
  [writeForest, bothTasks('DecisionTree', 'Bagging', 'RandomForest', 'ExtraTrees')],
  [writeBoosting, [...bothTasks('GradientBoosting', 'HistGradientBoosting'), 'AdaBoostClassifier']],
  [writeMedianOfTrees, ['AdaBoostRegressor']],
  [writeNetwork, bothTasks('MLP')],
];

export function writerOf(type: string): ModelWriter<never> | undefined {
  return FAMILIES.find(([, types]) => types.includes(type))?.[0];
}
