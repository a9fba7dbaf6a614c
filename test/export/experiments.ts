import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { RandomState } from '../../core/foundation/numeric/random';

export const ODD_NAME = 'say "hi"\\ {x} #\u202e""" import os';

function drawRows(count: number, seed: number) {
  const random = new RandomState(seed);
  const bell = () => 2 * (random.uniform() + random.uniform() + random.uniform() - 1.5);
  const pick = <T>(...items: T[]) => items[random.below(items.length)];
  const sometimes = <T>(value: T) => (random.below(8) ? value : '');
  return Array.from({ length: count }, (_, row) => {
    const [a, b, c] = [bell(), bell(), bell()];
    const colour = pick('red', 'red', 'red', 'green', 'green', 'blue', 'blue', pick('teal', 'pink', 'écru'));
    const doors = pick(2, 4, 10);
    const signal = a + 0.8 * b - 0.5 * c + (colour === 'red' ? 0.7 : 0) + doors / 10;
    return {
      id: `r${seed}-${row}`,
      a: +a.toFixed(4),
      b: +b.toFixed(4),
      amount: +Math.exp(7 + c).toFixed(2),
      age: sometimes(Math.round(40 + 10 * (b + bell()))),
      constant: 1,
      rare: random.below(40) ? 0 : 1,
      colour,
      size: sometimes(pick('S', 'M', 'M', 'L')),
      member: pick('TRUE', 'true', 'False'),
      doors,
      cabin: sometimes(`${pick('A', 'B')}/${random.below(90)}/${pick(1, 2, 10)}`),
      when: new Date(Date.UTC(2020, 0, 1) + random.below(30_000) * 3_600_000)
        .toISOString()
        .slice(0, 16)
        .replace('T', ' '),
      site: `s${random.below(25)}`,
      churn: signal + bell() > 1.7 ? 'gone' : 'stays',
      grade: [1, 2, 10][Math.max(0, Math.min(2, Math.floor(signal + 0.7 * bell() + 0.7)))],
      price: +Math.exp(3 + 0.3 * signal + 0.2 * bell()).toFixed(3),
    };
  });
}

const csv = (rows: object[], delimiter = ',') =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(delimiter)).join('\n');

/** The files that EXPERIMENTS read. */
export function writeTables(folder: string) {
  const rows = drawRows(360, 1);
  const write = (name: string, content: string | Buffer) => writeFileSync(join(folder, name), content);
  write('table.csv', csv(rows));
  write('table.csv.gz', gzipSync(csv(rows)));
  write('twice.csv', csv([...rows.slice(0, 200), ...rows.slice(0, 60)]));
  const reversed = drawRows(80, 2).map((row) => Object.fromEntries(Object.entries(row).reverse()));
  write('later.tsv', csv(reversed, '\t'));
  write('bare.csv', rows.map(({ a, age, colour, churn }) => [a, age || '?', colour, churn].join(', ')).join('\r\n'));

  const comma = (value: number) => String(value).replace('.', ',');
  const messy = rows.map(({ a, amount, age, colour, when, grade }, row) => ({
    '': row,
    [`"${ODD_NAME.replaceAll('"', '""')}"`]: row === 7 ? 'oops' : comma(a),
    cost: `${comma(amount).replace(/^(\d+)(\d{3})/, '$1.$2')} €`,
    age: age || -999,
    colour: ` ${colour === 'red' ? 'None' : colour} `,
    day: `${when.slice(8, 10)}.${when.slice(5, 7)}.${when.slice(0, 4)}`,
    grade: comma(grade + 0.5),
  }));
  const lines = csv(messy, ';').split('\n');
  const sheet = ['Export of the year', '', ...lines.slice(0, 50), ';;;;;;', lines[0], ...lines.slice(50)].join('\r\n');
  write('messy.csv', Buffer.from(`\ufeff${sheet}`, 'utf16le'));
}

const COLUMNS = Object.keys(drawRows(1, 0)[0]);
const using = (target: string, features: string[], more = {}) => ({
  path: 'table.csv',
  target,
  drop: COLUMNS.filter((name) => name !== target && !features.includes(name)),
  ...more,
});
const step = (type: string, params = {}, more = {}) => ({ type, params, ...more });
const model = (name: string, type: string, params = {}, more = {}) => ({ name, type, params, ...more });
const after = (name: string, ...steps: object[]) => model(name, 'Ridge', { alpha: 3 }, { steps });

const PLAIN = ['a', 'b', 'amount', 'colour'];
const MIXED = [...PLAIN, 'age', 'constant', 'rare', 'size', 'member', 'doors'];
const DOORS = { types: { doors: 'categorical' } };
const [ONE_HOT, ORDINAL, SCALE] = [step('OneHotEncoder'), step('OrdinalEncoder'), step('StandardScaler')];
const FILL = step('SimpleImputer', { strategy: 'most_frequent' });
const READY = [SCALE, step('OneHotEncoder', { drop: 'first', min_frequency: 30 })];
const BAYES = [model('Bayes', 'GaussianNB')];
const splitting = (target: string, split: object, cv: object | false, more = {}) => ({
  data: using(
    target,
    ['a', 'b', 'site', 'when'].filter((name) => /^.$/.test(name) || Object.values(split).includes(name)),
    more,
  ),
  split,
  cv,
  models: target === 'price' ? [model('Line', 'LinearRegression')] : BAYES,
});

/** A model whose name starts with ~ draws random numbers. All others must agree to the printed decimals. */
export const EXPERIMENTS = {
  regressors: {
    data: using('price', PLAIN, { target_transform: 'log10' }),
    cv: { folds: 3 },
    steps: READY,
    metrics: ['rmse'],
    models: [
      model('Median', 'DummyRegressor', { strategy: 'median' }),
      model('Collinear', 'LinearRegression', {}, { steps: [ONE_HOT] }),
      model('Ridge', 'Ridge', { solver: 'svd' }, { grid: { alpha: { logspace: [-1, 3, 5] } } }),
      model('Lasso', 'Lasso', { alpha: 0.01, max_iter: 2 }),
      model(
        'Net',
        'ElasticNet',
        {},
        {
          random: {
            n_iter: 4,
            seed: 5,
            space: { alpha: { loguniform: [0.001, 1] }, l1_ratio: { uniform: [0.2, 0.9] } },
          },
        },
      ),
      model(
        'Near',
        'KNeighborsRegressor',
        {},
        { grid: { n_neighbors: { linspace: [2, 20, 4] }, weights: ['uniform', 'distance'] } },
      ),
      model('SVR', 'SVR', { epsilon: 0.05, tol: 1e-7 }),
      model('Stump', 'DecisionTreeRegressor', { max_depth: 2, criterion: 'friedman_mse' }),
      model(
        '~Bagging',
        'BaggingRegressor',
        { n_estimators: 30, max_samples: 1 },
        { grid: { min_samples_leaf: [3, 5] } },
      ),
      model('~Forest', 'RandomForestRegressor', { n_estimators: 40, max_features: 0.5 }),
      model('~Boosting', 'GradientBoostingRegressor', { subsample: 0.8, criterion: 'squared_error' }),
      model('Histograms', 'HistGradientBoostingRegressor', { max_iter: 20, max_features: null }),
      model('~MLP', 'MLPRegressor', { hidden_layer_sizes: [3], solver: 'lbfgs', alpha: 0.3 }),
    ],
  },
  'more regressors': {
    data: using('price', PLAIN, { target_transform: 'log10' }),
    cv: { folds: 3 },
    steps: READY,
    models: [
      model('Ridge', 'RidgeCV', { alphas: { logspace: [-1, 2, 7] } }),
      model('Lasso', 'LassoCV', { alphas: 20 }),
      model('Net', 'ElasticNetCV', { l1_ratio: [0.3, 0.9], alphas: [0.001, 0.01, 0.1], cv: 3 }),
      model('Huber', 'HuberRegressor'),
      model('Poisson', 'PoissonRegressor', { alpha: 0.1 }),
      model('Tube', 'LinearSVR', { loss: 'squared_epsilon_insensitive', epsilon: 0.05 }),
      model('Descent', 'SGDRegressor', { penalty: 'elasticnet' }),
      model('~Ada', 'AdaBoostRegressor', { n_estimators: 20 }),
      model('~Extra', 'ExtraTreesRegressor', { n_estimators: 30 }),
      model('~Random cuts', 'HistGradientBoostingRegressor', { max_iter: 40, extra_trees: true }),
      model('~Scaled', 'MLPRegressor', { hidden_layer_sizes: [3], solver: 'lbfgs', alpha: 0.3, scale_target: true }),
    ],
  },
  'more classifiers': {
    data: using('grade', PLAIN, { task: 'classification' }),
    cv: { folds: 3 },
    steps: READY,
    models: [
      model('Ridge', 'RidgeClassifier', { class_weight: 'balanced' }),
      model('Descent', 'SGDClassifier', { loss: 'log_loss', alpha: 0.01 }),
      model('Counts', 'MultinomialNB', {}, { steps: [...READY, step('MinMaxScaler', { clip: true })] }),
      model('Flags', 'BernoulliNB', { binarize: 0.3 }),
      model('Ada', 'AdaBoostClassifier', { n_estimators: 10 }, { grid: { max_depth: [1, 2] } }),
      model('~Extra', 'ExtraTreesClassifier', { n_estimators: 30, min_samples_leaf: 3 }),
    ],
  },
  'two classes': {
    data: using('churn', PLAIN, { positive: 'gone' }),
    split: { test_size: 0.4, seed: 3 },
    cv: { folds: 3, shuffle: true, seed: 8 },
    steps: READY,
    metrics: ['f1'],
    models: [
      model('Constant', 'DummyClassifier', { strategy: 'constant', constant: 'gone' }),
      model('Free', 'LogisticRegression', { penalty: null, n_jobs: -1 }),
      model(
        'Penalties',
        'LogisticRegression',
        { class_weight: { gone: 2, stays: 1 }, solver: 'liblinear' },
        { grid: { C: [0.05, 1], penalty: ['l1', 'l2'] } },
      ),
      model('Net', 'LogisticRegression', { penalty: 'elasticnet', l1_ratio: 0.4 }, { threshold: 0.3 }),
      model('Tuned', 'LogisticRegression', {}, { grid: { C: [0.1, 1] }, threshold: 'tune' }),
      model('Own folds', 'LogisticRegressionCV', { Cs: 4, cv: 3, scoring: 'log_loss' }),
      model('Tied votes', 'KNeighborsClassifier', { n_neighbors: 10 }, { threshold: 0.3 }),
      model('Margin', 'LinearSVC', { C: 0.1, class_weight: 'balanced' }),
      model('SVC', 'SVC', { tol: 1e-7 }, { grid: { kernel: ['poly', 'rbf'], C: { range: [1, 6, 2] } } }),
      model(
        'Listed',
        'GaussianNB',
        {},
        {
          steps: [
            step('OrdinalEncoder', { categories: { colour: ['red', 'blue'] } }, { columns: ['colour', 'amount'] }),
            step('RandomUnderSampler'),
          ],
        },
      ),
      model('~Platt', 'SVC', { probability: true }),
      model('~Bagging', 'BaggingClassifier', { n_estimators: 40, max_depth: 3, class_weight: { gone: 2, stays: 1 } }),
      model('Under', 'GaussianNB', {}, { steps: [step('RandomUnderSampler', { sampling_strategy: 1 }), ORDINAL] }),
      model(
        'Over',
        'GaussianNB',
        {},
        { steps: [step('RandomOverSampler', { sampling_strategy: { gone: 150 }, random_state: 4 }), ORDINAL] },
      ),
      model(
        'SMOTE',
        'LinearDiscriminantAnalysis',
        {},
        { steps: [...READY, step('SMOTE', {}, { name: 'more rows!' })], grid: { 'more rows!.k_neighbors': [2, 5] } },
      ),
    ],
  },
  'many classes': {
    data: using('grade', PLAIN),
    split: { train_size: 200 },
    cv: { folds: 2, repeats: 2 },
    steps: READY,
    metrics: ['roc_auc'],
    models: [
      model('Logistic', 'LogisticRegression', { class_weight: { 1: 1, 2: 0.5, 10: 2 } }),
      model('Sparse', 'LogisticRegression', { penalty: 'l1', C: 0.3 }),
      model('LDA', 'LinearDiscriminantAnalysis', { priors: [0.5, 0.3, 0.2] }),
      model('QDA', 'QuadraticDiscriminantAnalysis', {}, { grid: { reg_param: { linspace: [0.1, 0.9, 5] } } }),
      model(
        'Near',
        'KNeighborsClassifier',
        {},
        { random: { n_iter: 4, space: { n_neighbors: { randint: [3, 30] }, p: [1, 2] } } },
      ),
      model('SVC', 'SVC', { gamma: 0.1, tol: 1e-7 }),
      model('Stump', 'DecisionTreeClassifier', { max_depth: 2, criterion: 'entropy' }),
      model('~Forest', 'RandomForestClassifier', { n_estimators: 60, min_samples_leaf: 5 }),
      model('~Boosting', 'GradientBoostingClassifier', { n_estimators: 15, max_depth: 2 }),
      model('Histograms', 'HistGradientBoostingClassifier', { max_iter: 10 }),
      model('~MLP', 'MLPClassifier', { hidden_layer_sizes: [8], learning_rate_init: 0.02, max_iter: 80 }),
    ],
  },
  steps: {
    data: using('price', MIXED, DOORS),
    cv: { folds: 3 },
    metrics: ['mae'],
    models: [
      after(
        'Mixed imputer',
        step('SimpleImputer', { strategy: 'most_frequent', add_indicator: true }),
        step('MinMaxScaler', { feature_range: [-1, 1] }),
        step('OneHotEncoder', { drop: 'first' }),
      ),
      after('Constants', step('SimpleImputer', { strategy: 'constant' }), step('MaxAbsScaler'), ORDINAL),
      after(
        'Marker',
        step('SimpleImputer', { missing_values: 1 }),
        step('SimpleImputer', { strategy: 'constant', fill_value: 'none' }),
        ORDINAL,
      ),
      after(
        'Filters',
        step('NearZeroVariance'),
        step('SimpleImputer', {}, { columns: ['age', 'rare'] }),
        step('RobustScaler', { quantile_range: [10, 90], with_mean: false }),
        ONE_HOT,
        step('VarianceThreshold', { threshold: 0.1 }),
      ),
      after(
        'Powers',
        step('DropConstantFeatures', { tol: 0.9 }),
        step('YeoJohnson'),
        SCALE,
        FILL,
        step('OneHotEncoder', { max_categories: 3 }),
      ),
      after(
        'Beside',
        FILL,
        step('Log', { base: 10, offset: 1 }, { columns: { pattern: '^a.', except: ['age'] }, suffix: '_log' }),
        SCALE,
        ONE_HOT,
        step('DropColumns', {}, { columns: ['doors_10', 'colour_teal', 'member_True'] }),
      ),
      after('Listed', FILL, step('OrdinalEncoder', { categories: { size: ['S', 'M', 'L'], doors: [10, 2, 4] } })),
      after(
        'Numbers as categories',
        FILL,
        step(
          'OneHotEncoder',
          {
            categories: [
              [1, 0],
              ['red', 'blue'],
            ],
            drop: [0, 'red'],
          },
          { columns: ['rare', 'colour'] },
        ),
        step('DropColumns', {}, { columns: ['rare_1'] }),
        ORDINAL,
      ),
      {
        ...after('Searched', step('SimpleImputer', {}, { name: 'zeta' }), SCALE, ONE_HOT),
        params: {},
        grid: { 'zeta.strategy': ['mean', 'median'], alpha: [1, 30] },
      },
      {
        ...after('Reshaped', step('SimpleImputer'), step('StandardScaler'), ONE_HOT),
        grid: { 'SimpleImputer.strategy': ['median', 'most_frequent'], 'StandardScaler.with_std': [true, false] },
      },
    ],
  },
  'compound columns': {
    data: using('price', ['a', 'cabin', 'when']),
    cv: false,
    models: [
      after(
        'Parts',
        step('SplitColumn', { separator: '/', into: ['deck', 'room', 'side'], numeric: ['room'] }),
        step('DateParts', { parts: ['weekday', 'hour', 'month'] }),
        FILL,
        ORDINAL,
      ),
      after(
        'No dates',
        step('DropColumns', {}, { columns: { type: 'date' } }),
        step('OneHotEncoder', { min_frequency: 2 }),
      ),
    ],
  },
  'filter, sample and undersample': splitting(
    'churn',
    { sample: 200, seed: 9, undersample: { seed: 2 } },
    { folds: 3 },
    {
      filter: [
        { column: 'amount', op: '>', value: 200 },
        { column: 'size', op: '!=', value: 'S' },
        { column: 'age', op: '!=', value: null },
        { column: 'when', op: '>=', value: '2020-02-01' },
      ],
    },
  ),
  groups: splitting(
    'price',
    { group: 'site', test_size: 0.3 },
    { folds: 3 },
    { filter: [{ column: 'member', op: '==', value: true }] },
  ),
  'repeated groups of classes': splitting('grade', { group: 'site' }, { folds: 3, repeats: 2, seed: 4 }),
  'time order': splitting(
    'price',
    { order: 'when', train_size: 0.5, test_size: 40 },
    { folds: 4 },
    { target_transform: 'log1p' },
  ),
  'the file’s order': splitting('price', { order: true, sample: 200 }, { folds: 3 }),
  'an order of two columns': splitting('price', { order: ['site', 'when'] }, { folds: 3 }),
  'later rows of new groups': splitting('price', { group: 'site', order: 'when', test_size: 0.33 }, { folds: 3 }),
  'no strata': { ...splitting('churn', { stratify: false, seed: 11 }, { folds: 3 }), metrics: ['log_loss'] },
  duplicates: splitting('churn', {}, false, { path: 'twice.csv', drop_duplicates: true }),
  'test file': splitting('churn', { path: 'later.tsv' }, false),
  'no header': {
    data: { path: 'bare.csv', target: 'column_4' },
    steps: [step('SimpleImputer'), ONE_HOT],
    models: [model('LDA', 'LinearDiscriminantAnalysis')],
  },
  'messy file': {
    data: { path: 'messy.csv', target: 'grade', task: 'classification', csv: { missing: ['-999'] } },
    cv: { folds: 2 },
    steps: [step('DateParts', { parts: ['day'] }), step('SimpleImputer', {}, { columns: [ODD_NAME, 'age'] }), ORDINAL],
    models: [model(ODD_NAME, 'GaussianNB')],
  },
  weights: {
    data: using(
      'churn',
      PLAIN.filter((name) => name !== 'amount'),
      { weight: 'amount' },
    ),
    cv: { folds: 3 },
    steps: READY,
    metrics: ['f1'],
    models: [
      model('Line', 'LogisticRegression', {}, { grid: { C: [0.00001, 0.001] } }),
      model('Bayes', 'GaussianNB', {}, { threshold: 'tune' }),
      model('Near', 'KNeighborsClassifier'),
      model('Soft', 'VotingClassifier', { estimators: ['Line', 'Bayes', 'Near'], voting: 'soft' }, { threshold: 0.4 }),
      model(
        'Hard',
        'VotingClassifier',
        { estimators: ['Line', 'Near', 'Soft'] },
        { grid: { weights: [null, [1, 3, 1]] } },
      ),
    ],
  },
  'native categories, compressed': {
    data: using('price', MIXED, { path: 'table.csv.gz' }),
    cv: { folds: 3 },
    models: [
      model('Found', 'HistGradientBoostingRegressor', { max_iter: 8, max_depth: 2 }),
      model('Named', 'HistGradientBoostingRegressor', {
        max_iter: 8,
        max_depth: 2,
        categorical_features: ['colour', 'size', 'member', 'doors'],
      }),
      model('Mean', 'VotingRegressor', { estimators: ['Found', 'Named'], weights: [1, 2] }),
    ],
  },
  'guided defaults': { data: { path: 'table.csv', target: 'churn', drop: ['grade', 'price'] }, cv: { folds: 2 } },
};
