// The other steps and models, one fit each. They are reported, and have no targets.
import { notebookSection, use } from './notebook.mjs';

const CLASSES = ['classes', 100_000, 40];
const FEW_CLASSES = ['classes', 10_000, 20];
const AMOUNTS = ['amounts', 100_000, 40];
const CATEGORIES = ['categories', 200_000, 6];
const WORDS = ['words', 30_000, 40];

const LOGISTIC = use('linear_model.LogisticRegression');
const RIDGE = use('linear_model.Ridge');
const TF_IDF = use('feature_extraction.text.TfidfVectorizer', {}, 'x0');
const FOREST = use('ensemble.RandomForestClassifier', { n_estimators: 30, n_jobs: -1 });

const fit = (table, ...peer) => ({ table, peer });
/** A combiner's members are entries of the file, and it learns from their folds. */
const combining = (peer, ...models) => ({ table: FEW_CLASSES, peer: [peer], ours: { cv: { folds: 5 }, models } });
const [linear, forest] = [
  { name: 'linear', type: 'LogisticRegression' },
  { name: 'forest', type: 'RandomForestClassifier', params: { n_estimators: 30 } },
];

export default notebookSection('additions', {
  'extra-trees': fit(['classes', 30_000, 30], use('ensemble.ExtraTreesClassifier', { n_jobs: -1 })),
  'random-thresholds': {
    ...fit(CLASSES, use('lightgbm.LGBMClassifier', { extra_trees: true, verbose: -1 })),
    ours: {
      models: [{ type: 'HistGradientBoostingClassifier', params: { extra_trees: true, early_stopping: false } }],
    },
  },
  adaboost: fit(FEW_CLASSES, use('ensemble.AdaBoostClassifier')),
  'ridge-cv': fit(AMOUNTS, use('linear_model.RidgeCV')),
  'lasso-cv': fit(AMOUNTS, use('linear_model.LassoCV')),
  'elastic-net-cv': fit(AMOUNTS, use('linear_model.ElasticNetCV', { l1_ratio: [0.2, 0.8] })),
  'ridge-classifier': fit(CLASSES, use('linear_model.RidgeClassifier')),
  'sgd-classifier': fit(CLASSES, use('linear_model.SGDClassifier', { random_state: 0 })),
  'sgd-regressor': fit(AMOUNTS, use('linear_model.SGDRegressor', { random_state: 0 })),
  'linear-svr': fit(['amounts', 10_000, 20], use('svm.LinearSVR')),
  huber: fit(AMOUNTS, use('linear_model.HuberRegressor')),
  poisson: fit(AMOUNTS, use('linear_model.PoissonRegressor', { alpha: 0.01 })),
  'multinomial-nb': fit(
    WORDS,
    use('feature_extraction.text.CountVectorizer', {}, 'x0'),
    use('naive_bayes.MultinomialNB'),
  ),
  'bernoulli-nb': fit(CLASSES, use('naive_bayes.BernoulliNB')),
  stacking: combining(use('ensemble.StackingClassifier', { estimators: [LOGISTIC, FOREST] }), linear, forest, {
    type: 'StackingClassifier',
    params: { estimators: ['linear', 'forest'] },
  }),
  calibration: combining(use('calibration.CalibratedClassifierCV', { estimator: FOREST, ensemble: false }), forest, {
    type: 'CalibratedClassifierCV',
    params: { estimator: 'forest' },
  }),
  'tf-idf': fit(WORDS, TF_IDF, LOGISTIC),
  'truncated-svd': fit(WORDS, TF_IDF, use('decomposition.TruncatedSVD', { n_components: 30 }), LOGISTIC),
  'target-encoder': fit(CATEGORIES, use('preprocessing.TargetEncoder'), LOGISTIC),
  pca: fit(CLASSES, use('decomposition.PCA', { n_components: 20 }), LOGISTIC),
  polynomial: fit(['amounts', 30_000, 20], use('preprocessing.PolynomialFeatures'), RIDGE),
  splines: fit(AMOUNTS, use('preprocessing.SplineTransformer'), RIDGE),
  'select-k-best': fit(CLASSES, use('feature_selection.SelectKBest'), LOGISTIC),
  'select-from-model': fit(FEW_CLASSES, use('feature_selection.SelectFromModel', { estimator: FOREST }), LOGISTIC),
  rfe: fit(CLASSES, use('feature_selection.RFE', { estimator: LOGISTIC }), LOGISTIC),
  'knn-imputer': fit(['holes', 5000, 20], use('impute.KNNImputer'), LOGISTIC),
  quantiles: fit(CLASSES, use('preprocessing.QuantileTransformer'), LOGISTIC),
  'power-transformer': fit(CLASSES, use('preprocessing.PowerTransformer'), LOGISTIC),
  bins: fit(CLASSES, use('preprocessing.KBinsDiscretizer'), LOGISTIC),
  normalizer: fit(CLASSES, use('preprocessing.Normalizer'), LOGISTIC),
});
