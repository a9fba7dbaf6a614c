import { writeDummyClassifier, writeDummyRegressor } from './baseline';
import { writeGaussianNB, writeQda } from './generative';
import { writeLinearRegressor, writeLinearSvc, writeLogistic } from './linear';
import { writeNeighbours } from './neighbours';
import { writeNetwork } from './network';
import type { ModelWriter } from './outputs';
import { writeSvc, writeSvr } from './svm';
import { writeBoosting, writeForest } from './trees';

const bothTasks = (...stems: string[]) => stems.flatMap((stem) => [`${stem}Classifier`, `${stem}Regressor`]);

const FAMILIES: [ModelWriter<never>, string[]][] = [
  [writeDummyClassifier, ['DummyClassifier']],
  [writeDummyRegressor, ['DummyRegressor']],
  [writeLinearRegressor, ['LinearRegression', 'Ridge', 'Lasso', 'ElasticNet']],
  [writeLogistic, ['LogisticRegression', 'LogisticRegressionCV', 'LinearDiscriminantAnalysis']],
  [writeLinearSvc, ['LinearSVC']],
  [writeQda, ['QuadraticDiscriminantAnalysis']],
  [writeGaussianNB, ['GaussianNB']],
  [writeNeighbours, bothTasks('KNeighbors')],
  [writeSvc, ['SVC']],
  [writeSvr, ['SVR']],
  [writeForest, bothTasks('DecisionTree', 'Bagging', 'RandomForest')],
  [writeBoosting, bothTasks('GradientBoosting', 'HistGradientBoosting')],
  [writeNetwork, bothTasks('MLP')],
];

export function writerOf(type: string): ModelWriter<never> | undefined {
  return FAMILIES.find(([, types]) => types.includes(type))?.[0];
}
