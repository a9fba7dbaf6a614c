import { distance } from 'fastest-levenshtein';
import type { JsonPath } from '../../../foundation/base/errors';
import type { Task } from '../../../foundation/base/params';
import { nearest, quote, quoteList } from '../../../foundation/base/text';
import type { ModelDeclaration } from '../../../learn/models/model';
import { MODELS } from '../../../learn/models/registry';
import { changeTo } from '../fixes';
import type { Mistake } from '../pipeline';
import { bareName, byEachName, lookUp, type WrittenFile } from './respelling';

const stemOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/(?<=.)(clas+if[a-z]{0,7}|regres+[a-z]{0,3})$/, '');

/** What people call a model, by stem, and our types for it. */
const OTHER_NAMES = byEachName({
  'svm supportvector supportvectormachine': 'SVC SVR',
  linearsvm: 'LinearSVC LinearSVR',
  'knn nearestneighbors knearestneighbors': 'KNeighborsClassifier KNeighborsRegressor',
  'naivebayes nb': 'GaussianNB',
  lda: 'LinearDiscriminantAnalysis',
  qda: 'QuadraticDiscriminantAnalysis',
  'rf forest': 'RandomForestClassifier RandomForestRegressor',
  'tree cart': 'DecisionTreeClassifier DecisionTreeRegressor',
  'gbm gbdt boosting': 'HistGradientBoostingClassifier HistGradientBoostingRegressor',
  'neuralnetwork neuralnet nn': 'MLPClassifier MLPRegressor',
  'ols leastsquares': 'LinearRegression',
  linear: 'LogisticRegression LinearRegression',
  'logit logreg': 'LogisticRegression',
  'baseline dummy': 'DummyClassifier DummyRegressor',
});

/** scikit-learn's models that we lack, by stem, and the most alike that we have. */
const MOST_ALIKE = byEachName({
  nusvc: 'SVC',
  'nusvr kernelridge': 'SVR',
  gaussianprocess: 'SVC SVR',
  'perceptron passiveaggressive': 'SGDClassifier SGDRegressor',
  'bayesianridge ard': 'RidgeCV',
  'lars lassolars orthogonalmatchingpursuit': 'Lasso',
  'larscv lassolarscv lassolarsic': 'LassoCV',
  ridgeclassifiercv: 'RidgeClassifier',
  pls: 'Ridge',
  'ransac theilsen': 'HuberRegressor',
  'tweedie gamma': 'PoissonRegressor',
  'quantile isotonic': 'HistGradientBoostingRegressor',
  radiusneighbors: 'KNeighborsClassifier KNeighborsRegressor',
  nearestcentroid: 'LinearDiscriminantAnalysis',
  complementnb: 'MultinomialNB',
  categoricalnb: 'BernoulliNB',
  extratree: 'DecisionTreeClassifier DecisionTreeRegressor',
  'xgbrf balancedrandomforest': 'RandomForestClassifier RandomForestRegressor',
});

const UNSUPERVISED =
  /kmeans|dbscan|clustering|gaussianmixture|isolationforest|localoutlier|oneclass|meanshift|birch|tsne|umap/;
const MANY_TARGETS = /^(multioutput|multitask|classifierchain|regressorchain)/;

/** The task that a name gives away. */
export function taskInName(name: string): Task | undefined {
  if (/clas+if|logis|logit|svc$|nb$/i.test(name)) return 'classification';
  return /regres|svr$/i.test(name) ? 'regression' : undefined;
}

function modelsNamed(types: string | undefined): ModelDeclaration[] {
  return MODELS.filter(({ type }) => types?.split(' ').includes(type));
}

/** By stem, because the ending that most types share would make any two look alike. */
function spelledLike(name: string, suitable: readonly ModelDeclaration[]): ModelDeclaration[] {
  const slips = (type: string) => distance(type.toLowerCase(), name.toLowerCase());
  const fewest = Math.min(...suitable.map(({ type }) => slips(type)));
  // One slip, or two in a long name. In three letters, one slip already gives another model: SVC and SVR.
  if (fewest <= (name.length > 12 ? 2 : 1)) {
    const close = suitable.filter(({ type, traits }) => slips(type) === fewest && (!traits.baseline || fewest < 2));
    if (close.length && (fewest === 0 || name.length > 3)) return close;
  }
  const stem = stemOf(name);
  const learners = suitable.filter(({ traits }) => !traits.baseline);
  const stems = learners.map(({ type }) => stemOf(type));
  const match = nearest(stem, stems);
  const isClose = match && (distance(stem, match) <= stem.length / 3 || (stem.length > 3 && match.includes(stem)));
  return isClose ? learners.filter(({ type }) => stemOf(type) === match) : [];
}

/** A type that we do not have. It suggests no baseline for a mere likeness, and no model of the other task. */
export function unknownModel(written: string, setting: JsonPath, file: WrittenFile): Mistake {
  const name = bareName(written);
  const stem = stemOf(name);
  const opening = `There is no model ${quote(written)}`;
  if (UNSUPERVISED.test(stem) || MANY_TARGETS.test(stem))
    return { setting, message: `${opening}: mlpipe learns to predict one target column; choose a model that does.` };
  if (/^onevs(rest|one)$/.test(stem))
    return { setting, message: `${opening}: every classifier takes many classes itself; list the model inside it.` };

  const task = file.task ?? taskInName(name) ?? file.taskOfData;
  const suitable = MODELS.filter((model) => task === undefined || model.task === task);
  const alike = modelsNamed(lookUp(MOST_ALIKE, stem));
  const meant = alike.length ? alike : modelsNamed(lookUp(OTHER_NAMES, stem));
  const matches = (meant.length ? meant : spelledLike(name, suitable))
    .filter((model) => suitable.includes(model))
    .sort((a, b) => a.task.localeCompare(b.task));
  if (!matches.length) {
    const types = suitable.filter(({ traits }) => !traits.baseline).map(({ type }) => type);
    return {
      setting,
      message: `${opening}${task ? ` for ${task}` : ''}; choose from ${quoteList(types, types.length)}.`,
    };
  }

  const [first] = matches;
  const other = matches.find((model) => model.task !== first.task);
  const choice = other ? `${quote(first.type)} for classes, or ${quote(other.type)} for a number` : quote(first.type);
  return {
    setting,
    message: `${opening}; ${alike.length ? `the most alike is ${choice}, which gives other numbers.` : `did you mean ${choice}?`}`,
    fix: changeTo(setting, first.type),
  };
}
