import { describe, expect, test } from 'vitest';
import { parsePipeline } from '../../../core/experiment/pipeline/parse';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { MODELS } from '../../../core/learn/models/registry';

const data = { path: 'a.csv', target: 'y' };
const problemsOf = (text, task?) => parsePipeline({ path: 'a.mlpipe.json', text }, task).problems;
const problemsIn = (file, task?) => problemsOf(JSON.stringify({ data, ...file }), task);

/** The file after every quick fix, taken one at a time as a person would. */
function mended(file, task?) {
  let text = JSON.stringify({ data, ...file }, null, 2);
  for (let fixes = 0; fixes < 8; fixes++) {
    const [problem] = problemsOf(text, task);
    if (!problem) return JSON.parse(text);
    expect(problem.fix, problem.message).toBeDefined();
    text = applyJsonEdits(text, problem.fix.edits);
  }
  throw new Error(`The fixes go round in circles: ${text}`);
}

const models = (...entries) => ({ models: entries });
const steps = (...entries) => ({ steps: entries });
const SVC = { type: 'SVC' };
const SCALE = { type: 'StandardScaler' };
const HIST = 'HistGradientBoostingClassifier';

// As a tutorial has it, as we do, and what the first message must show.
test.each([
  [{ cv: 5 }, { cv: { folds: 5 } }, '"cv": { "folds": 5 }'],
  [{ cv: { n_splits: 3, shuffle: true, random_state: 1 } }, { cv: { folds: 3, shuffle: true, seed: 1 } }, '"folds": 3'],
  [
    { cv: { type: 'KFold', params: { n_splits: 4, shuffle: true, random_state: 7 } } },
    { cv: { stratify: false, folds: 4, shuffle: true, seed: 7 } },
    '"stratify": false',
  ],
  [{ cv: 'RepeatedStratifiedKFold' }, { cv: { repeats: 10 } }, '"repeats": 10'],
  [{ cv: 'LeaveOneOut()' }, { cv: { kind: 'leave-one-out' } }, 'leave-one-out'],
  [
    { cv: { type: 'ShuffleSplit', train_size: 0.7 } },
    { cv: { kind: 'shuffle-split', folds: 10, stratify: false, train_size: 0.7 } },
    'shuffle-split',
  ],
  [{ split: { random_state: 42 } }, { split: { seed: 42 } }, 'add "test_size": 0.25, "stratify": false'],
  [{ split: { stratify: 'y', shuffle: true } }, { split: { stratify: true } }, '"stratify": true'],
  [{ test_size: 0.3, random_state: 2 }, { split: { test_size: 0.3, seed: 2 } }, '"split": { "test_size": 0.3 }'],
  [{ split: false, random_state: 2 }, { split: false, cv: { seed: 2 } }, '"cv": { "seed": 2 }'],
  [
    { scoring: 'neg_mean_squared_error' },
    { metrics: ['neg_mean_squared_error'] },
    '"metrics": ["neg_mean_squared_error"]',
  ],
  [
    { scoring: { a: 'f1_macro' }, metrics: ['accuracy'] },
    { metrics: ['f1_macro', 'accuracy'] },
    '"f1_macro", "accuracy"',
  ],
  [{ metrics: ['MCC', 'kappa'] }, { metrics: ['matthews_corrcoef', 'cohen_kappa'] }, 'matthews_corrcoef'],
  [models({ ...SVC, C: 2 }), models({ ...SVC, params: { C: 2 } }), '"params": { "C": 2 }'],
  [models('svm.SVC()'), models(SVC), '{ "type": "SVC" }'],
  [models({ ...SVC, param_grid: { clf__C: [1] } }), models({ ...SVC, grid: { C: [1] } }), '"grid"'],
  [models({ ...SVC, grid: [{ svc__C: [1] }] }), models({ ...SVC, grid: [{ C: [1] }] }), '"C": [1]'],
  [
    { ...steps({ type: 'SimpleImputer' }), ...models({ ...SVC, grid: { pre__num__imputer__strategy: ['mean'] } }) },
    { ...steps({ type: 'SimpleImputer' }), ...models({ ...SVC, grid: { 'SimpleImputer.strategy': ['mean'] } }) },
    '"SimpleImputer.strategy": ["mean"]',
  ],
  [
    models({
      type: 'GridSearchCV',
      params: {
        estimator: {
          type: 'Pipeline',
          steps: [
            ['scale', 'StandardScaler'],
            ['clf', { ...SVC, kernel: 'linear' }],
          ],
        },
        param_grid: { clf__C: [1, 10], scale__with_mean: [true, false] },
        cv: 3,
        scoring: 'f1_macro',
      },
    }),
    {
      ...models({
        ...SVC,
        params: { kernel: 'linear' },
        steps: [{ ...SCALE, name: 'scale' }],
        grid: { C: [1, 10], 'scale.with_mean': [true, false] },
      }),
      cv: { folds: 3 },
      metrics: ['f1_macro'],
    },
    'at the top of the file "cv": { "folds": 3 }, "metrics": ["f1_macro"]',
  ],
  [
    models({
      type: 'RandomizedSearchCV',
      estimator: 'SVC',
      param_distributions: { C: [1, 2] },
      n_iter: 2,
      random_state: 3,
    }),
    models({ ...SVC, random: { n_iter: 2, seed: 3, space: { C: [1, 2] } } }),
    '"random": {',
  ],
  [
    models({ type: 'TransformedTargetRegressor', params: { regressor: { type: 'Ridge' }, func: 'np.log1p' } }),
    { data: { ...data, target_transform: 'log1p' }, ...models({ type: 'Ridge' }) },
    'transformed scale',
  ],
  [
    models({
      type: 'VotingClassifier',
      params: {
        estimators: [
          ['a', SVC],
          ['b', 'GaussianNB'],
        ],
      },
    }),
    models(
      { name: 'a', ...SVC },
      { name: 'b', type: 'GaussianNB' },
      { type: 'VotingClassifier', params: { estimators: ['a', 'b'] } },
    ),
    '"estimators": ["a", "b"]',
  ],
  [
    models({
      type: 'LGBMClassifier',
      params: { n_estimators: 300, num_leaves: 15, max_depth: -1, reg_alpha: 1, n_jobs: 2 },
    }),
    models({ type: HIST, params: { max_iter: 300, max_leaf_nodes: 15, max_depth: null, early_stopping: false } }),
    'nothing like "reg_alpha"',
  ],
  [
    models({
      type: 'xgb.XGBRegressor',
      params: { objective: 'count:poisson', early_stopping_rounds: 5 },
      grid: { m__max_depth: [0, 3], eta: [0.1] },
    }),
    models({
      type: 'HistGradientBoostingRegressor',
      params: {
        max_leaf_nodes: null,
        min_samples_leaf: 1,
        l2_regularization: 1,
        loss: 'poisson',
        n_iter_no_change: 5,
        early_stopping: true,
      },
      grid: { max_depth: [null, 3], learning_rate: [0.1] },
    }),
    'HistGradientBoostingRegressor',
  ],
  [
    models({
      type: 'CatBoostClassifier',
      params: { iterations: 50, depth: 4, auto_class_weights: 'Balanced', verbose: 0 },
    }),
    models({
      type: HIST,
      params: {
        learning_rate: 0.03,
        max_iter: 50,
        max_depth: 4,
        max_leaf_nodes: null,
        min_samples_leaf: 1,
        l2_regularization: 3,
        class_weight: 'balanced',
        early_stopping: false,
      },
    }),
    'close, not equal',
  ],
  [
    models({ type: HIST, params: { n_estimators: 9 } }),
    models({ type: HIST, params: { max_iter: 9 } }),
    '"max_iter": 9',
  ],
  [
    steps({
      type: 'ColumnTransformer',
      params: {
        transformers: [
          [
            'num',
            {
              type: 'Pipeline',
              steps: [
                ['fill', 'SimpleImputer'],
                ['scale', 'StandardScaler'],
              ],
            },
            ['age'],
          ],
          ['cat', [['fill', { type: 'SimpleImputer', strategy: 'constant' }], 'OneHotEncoder'], ['city']],
        ],
      },
    }),
    steps(
      { type: 'DropColumns', columns: { except: ['age', 'city'] } },
      { type: 'SimpleImputer', name: 'num_fill', columns: ['age'] },
      { ...SCALE, name: 'scale', columns: ['age'] },
      { type: 'SimpleImputer', name: 'cat_fill', columns: ['city'], params: { strategy: 'constant' } },
      { type: 'OneHotEncoder', columns: ['city'] },
    ),
    'drops the other columns',
  ],
  [
    steps({
      type: 'ColumnTransformer',
      transformers: [
        ['a', 'OneHotEncoder', 'categorical'],
        ['b', SCALE, 'numeric'],
      ],
    }),
    steps({ ...SCALE, name: 'b', columns: 'numeric' }, { type: 'OneHotEncoder', name: 'a', columns: 'categorical' }),
    'each step chooses its own columns',
  ],
  [
    steps({ type: 'LabelEncoder', columns: ['city'] }),
    steps({ type: 'OrdinalEncoder', columns: ['city'] }),
    'OrdinalEncoder',
  ],
  [steps({ type: 'LabelEncoder', columns: ['y'] }, SCALE), steps(SCALE), 'target needs no encoding'],
  [
    steps({ type: 'pd.get_dummies', params: { drop_first: true } }),
    steps({ type: 'OneHotEncoder', params: { drop: 'first' } }),
    '"drop": "first"',
  ],
  [
    steps({ type: 'FunctionTransformer', params: { func: 'np.log1p' } }),
    steps({ type: 'Log', params: { offset: 1 } }),
    '"offset": 1',
  ],
  [
    steps({ type: 'RFE', params: { estimator: 'Ridge' } }),
    steps({ type: 'RFE', params: { estimator: { type: 'Ridge' } } }),
    '"estimator": { "type": "Ridge" }',
  ],
  [steps({ type: 'Log', params: { copy: false } }), steps({ type: 'Log', params: {} }), 'not needed'],
])('%j is mended', (tutorial, ours, shown) => {
  expect(problemsIn(tutorial)[0].message).toContain(shown);
  expect(mended(tutorial)).toEqual({ data, ...ours });
});

test.each([
  [models({ type: 'GridSearchCV' }), '"grid": {'],
  [models({ type: 'TransformedTargetRegressor' }), '"target_transform": "log"'],
  [models({ type: 'XGBoost' }), '"HistGradientBoostingRegressor" for a number'],
  [models({ type: 'KMeans' }), 'one target column'],
  [models(SCALE), 'move it to "steps"'],
  [steps({ type: 'ColumnTransformer' }), '"columns": "numeric"'],
  [steps({ type: 'ColumnTransformer', transformers: [['a', ['OneHotEncoder', SCALE], ['city']]] }), 'in turn'],
  [
    steps({
      type: 'ColumnTransformer',
      transformers: [
        ['a', SCALE, ['x']],
        ['b', 'Log', ['x']],
      ],
    }),
    'in turn',
  ],
  [steps({ type: 'KNeighborsTransformer' }), 'choose from'],
  [steps({ type: 'Pipeline' }), 'one plain list'],
  [{ split: { shuffle: false } }, '"order"'],
  [{ metrics: ['f1_samples'] }, 'choose from accuracy'],
])('%j is explained, with no fix that would be a guess', (tutorial, shown) => {
  expect(problemsIn(tutorial).map(({ message, fix }) => [message, fix])).toEqual([
    [expect.stringContaining(shown), undefined],
  ]);
});

test('scorer names become the metrics that a record holds', () => {
  const metrics = ['neg_root_mean_squared_error', 'rmse', 'mean_absolute_error', 'neg_mean_squared_error'];
  const { pipeline } = parsePipeline({ path: 'a', text: JSON.stringify({ data, metrics }) });
  expect(pipeline.metrics).toEqual(['rmse', 'mae', 'mse']);
});

describe('an unknown model', () => {
  const suggested = (type, task?) => problemsIn(models({ type }), task)[0].fix?.edits[0].value;

  test.each([
    ['RandomForest', 'regression', 'RandomForestRegressor'],
    ['RandomForrestClasifier', undefined, 'RandomForestClassifier'],
    ['randomforestregressor', 'classification', 'RandomForestRegressor'],
    ['SVM', 'regression', 'SVR'],
    ['KNN', 'classification', 'KNeighborsClassifier'],
    ['KNeighboursRegressor', undefined, 'KNeighborsRegressor'],
    ['LogisticRegresion', undefined, 'LogisticRegression'],
    ['LinearRegressor', undefined, 'LinearRegression'],
    ['NuSVR', undefined, 'SVR'],
    ['DummyClasifier', undefined, 'DummyClassifier'],
    ['Laso', 'classification', undefined],
    ['TabNetClassifier', undefined, undefined],
    ['GummyRegressors', undefined, undefined],
  ])('%s, on a table for %s, leads to %s', (type, task, expected) => expect(suggested(type, task)).toBe(expected));

  test('never leads to a baseline or to the other task', () => {
    const stems = 'My Deep Keras NGB RGF H2O Rule Dumb Dynamic Bayes Linear Tree Boost GaussianProcess RadiusNeighbors';
    for (const [ending, task] of [
      ['Classifier', 'classification'],
      ['Regressor', 'regression'],
    ]) {
      const declared = stems
        .split(' ')
        .flatMap((stem) => MODELS.find(({ type }) => type === suggested(stem + ending)) ?? []);
      expect(declared.length).toBeGreaterThan(3);
      expect(declared.filter((model) => model.traits.baseline || model.task !== task)).toEqual([]);
    }
  });
});

test('odd values are reported, and never crash the translation', () => {
  const odd = [null, 0, true, '', 'constructor', [], [[]], [null, null], {}, { type: 3 }, { toString: 1 }];
  const types = [
    'GridSearchCV',
    'Pipeline',
    'XGBClassifier',
    'VotingClassifier',
    'ColumnTransformer',
    'LabelEncoder',
    'SVC',
  ];
  for (const value of odd) {
    const inside = Object.fromEntries(
      'name estimator steps param_grid cv scoring transformers objective columns grid'
        .split(' ')
        .map((key) => [key, value]),
    );
    const params = { ...inside, estimators: [value], transformers: [[value, value, value]] };
    const entries = [
      value,
      ...types.flatMap((type) => [
        { type, ...inside },
        { type, params },
        { type, params: value },
      ]),
    ];
    const file = { steps: entries, models: entries, cv: value, split: value, scoring: value, metrics: [value] };
    expect(problemsIn(file).length).toBeGreaterThan(0);
  }
});
