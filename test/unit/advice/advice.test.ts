import { describe, expect, test } from 'vitest';
import { ADVICE_CODES } from '../../../core/foundation/base/advice-codes';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { csv, experiment, ordinaryRow, ordinaryTable } from '../../support/project';

const adding = (extra, rows = 600) =>
  csv(rows, (draw, index) => {
    const row = ordinaryRow(draw);
    return { ...row, ...extra(row, draw, index) };
  });
const measuring = (target, rows = 600) => adding((row, draw) => ({ y: target(row, draw) }), rows);
const only = (type, more = {}) => ({ models: [{ type, ...more }] });
const flip = (label) => (label === 'yes' ? 'no' : 'yes');
const ENCODED = { steps: [{ type: 'OneHotEncoder' }] };
const RARE = csv(1500, (draw) => ordinaryRow(draw, 3));
const NOISY = adding((row, draw) => ({ y: draw.uniform() < 0.2 ? flip(row.y) : row.y }));
const LARGE_UNITS = adding(({ a }) => ({ a: a * 5000 }));
/** Every second code raises the chance of "yes". */
const coded = (name, codes) =>
  csv(600, (draw) =>
    ((at) => ({ [name]: codes[at], ...ordinaryRow(draw, at % 2 ? -1.5 : 1.5) }))(draw.below(codes.length)),
  );
const SORTED = csv(300, (draw, row) => ({ a: row / 100 + draw.normal(), y: row / 100 }));
const repeatRows = (table, count) =>
  table +
  table
    .split('\n')
    .slice(1, count + 1)
    .join('\n') +
  '\n';

// For each code: experiments where it must fire, and near misses where it must not.
const CASES = {
  leakage: {
    fires: [
      [
        'a recoded target',
        adding(({ y }) => ({ copy: y === 'yes' ? 'won' : 'lost' })),
        { steps: [{ type: 'OneHotEncoder', columns: ['copy'] }] },
      ],
      [
        'a target with a few errors',
        adding(({ y }, draw) => ({ copy: Number((y === 'yes') !== draw.uniform() < 0.03) })),
      ],
      [
        'an amount that only one class has',
        adding(({ y }, draw) => ({ refund: y === 'yes' ? 1 + draw.uniform() : 0 })),
      ],
      [
        'a number worked out from the target',
        adding(({ a, b }, draw) => ((y) => ({ y, tax: y / 5 + draw.normal() / 100 }))(a + b + draw.normal())),
        only('Ridge'),
      ],
    ],
    quiet: [
      [
        'an easy data set',
        csv(600, (draw, row) => ({
          a: (row % 2) * 8 + draw.normal(),
          b: (row % 2) * 5 + draw.normal(),
          c: draw.normal(),
          y: row % 2,
        })),
      ],
      ['one strong but honest predictor', measuring(({ a }, draw) => 4 * a + draw.normal()), only('Ridge')],
    ],
  },
  'file-order': {
    fires: [['a file sorted by its target', SORTED, { split: false, ...only('Ridge') }]],
    quiet: [['a file in no order', measuring(({ a }, draw) => a + draw.normal()), { split: false, ...only('Ridge') }]],
  },
  duplicates: {
    fires: [['repeated rows', repeatRows(ordinaryTable(), 150)]],
    quiet: [
      [
        'coarse columns that coincide',
        adding(({ a, b, c }) => ({ a: Number(a > 0), b: Number(b > 0), c: Number(c > 0) })),
      ],
    ],
  },
  'id-column': {
    fires: [
      ['a row number', adding((_row, _draw, index) => ({ n: index + 1 }))],
      ['a number that is called an ID', adding((_row, draw) => ({ customerId: draw.below(1e8) }))],
      ['a unique text', adding((_row, _draw, index) => ({ ref: `R${index}x` })), ENCODED],
    ],
    quiet: [['whole amounts that never repeat', adding((_row, draw) => ({ income: draw.below(1e8) }))]],
  },
  'one-class-predictions': {
    fires: [
      ['a heavy penalty', RARE, only('LogisticRegression', { params: { C: 1e-4 } })],
      ['a model without probabilities', RARE, only('SVC', { params: { C: 0.02 } })],
    ],
    quiet: [['a baseline', RARE, { models: [{ type: 'DummyClassifier' }, { type: 'LogisticRegression' }] }]],
  },
  'no-better-than-baseline': {
    fires: [
      ['random labels', measuring((_, draw) => draw.pick('yes', 'no'))],
      ['random labels without folds', measuring((_, draw) => draw.pick('yes', 'no')), { cv: false }],
      ['a random number', measuring((_, draw) => draw.normal()), only('Ridge')],
    ],
    quiet: [['a real signal without folds', NOISY, { cv: false }]],
  },
  imbalance: {
    fires: [
      ['a rare class', RARE],
      ['a rare class without folds', RARE, { cv: false, ...only('KNeighborsClassifier') }],
      [
        'one rare class of three',
        measuring(({ a, b }, draw) => (a + draw.normal() > 2 ? 'rare' : b + draw.normal() > 0 ? 'up' : 'down'), 1200),
      ],
    ],
    quiet: [['a third against two thirds', csv(600, (draw) => ordinaryRow(draw, 0.9))]],
  },
  overfit: {
    fires: [
      ['an unpruned tree', NOISY, only('DecisionTreeClassifier')],
      [
        'one neighbour without folds',
        NOISY,
        { cv: false, ...only('KNeighborsClassifier', { params: { n_neighbors: 1 } }) },
      ],
      ['a narrow kernel', NOISY, only('SVC', { params: { gamma: 100 } })],
      [
        'nearly as many columns as rows',
        csv(100, (draw) => ({
          ...Object.fromEntries(Array.from({ length: 55 }, (_, i) => [`x${i}`, draw.normal()])),
          y: draw.normal(),
        })),
        only('LinearRegression'),
      ],
    ],
    quiet: [
      ['a forest', NOISY, only('RandomForestClassifier')],
      ['distance weights', NOISY, only('KNeighborsClassifier', { params: { n_neighbors: 25, weights: 'distance' } })],
      ['a shallow tree', NOISY, only('DecisionTreeClassifier', { params: { max_depth: 2 } })],
    ],
  },
  unscaled: {
    fires: [
      ['neighbours', LARGE_UNITS, only('KNeighborsClassifier')],
      [
        'a penalty, with steps of its own',
        adding(({ a }) => ({ a: a / 5000 })),
        only('LogisticRegression', { steps: [{ type: 'SimpleImputer' }, { type: 'SMOTE' }] }),
      ],
    ],
    quiet: [
      ['a scaler that would change nothing', LARGE_UNITS, only('LogisticRegression')],
      [
        'a scaler that is already there',
        adding(({ a }) => ({ a: Math.exp(3 * a) })),
        { steps: [{ type: 'RobustScaler' }], ...only('KNeighborsClassifier') },
      ],
      ['a tree', LARGE_UNITS, only('DecisionTreeClassifier')],
      ['no penalty', LARGE_UNITS, only('LogisticRegression', { params: { penalty: null } })],
      [
        'min-max scaling of a long tail',
        adding(({ a }) => ({ a: Math.exp(3 * a) })),
        { steps: [{ type: 'MinMaxScaler' }], ...only('KNeighborsClassifier') },
      ],
    ],
  },
  'skewed-target': {
    fires: [
      ['prices', measuring(({ a, b }, draw) => Math.exp((a + b + draw.normal()) / 2)), only('Ridge')],
      [
        'counts with zeros',
        measuring(({ a, b }, draw) => Math.floor(5 * Math.exp((a + b + draw.normal()) / 2))),
        only('Ridge'),
      ],
    ],
    quiet: [['a symmetric target', measuring(({ a, b }, draw) => 50 + a + b + draw.normal()), only('Ridge')]],
  },
  'numeric-category': {
    fires: [
      ['a postal code', coded('zip_code', [10115, 20095, 50667, 80331]), { steps: [{ type: 'StandardScaler' }] }],
      ['size bands', coded('staff', [1, 10, 20, 100, 500, 5000]), ENCODED],
      [
        'codes in no order',
        adding(({ a }, draw) => ((line) => ({ line, y: a + [0, 4, -3, 5, 0][line] + draw.normal() }))(draw.below(5))),
        only('Ridge'),
      ],
    ],
    quiet: [
      ['a code that has no effect', adding((_, draw) => ({ zip_code: draw.pick(10115, 20095, 50667, 80331) }))],
      [
        'a code that a forest already tells apart',
        coded('zip_code', [10115, 20095, 50667]),
        only('RandomForestClassifier', { params: { n_estimators: 30 } }),
      ],
      [
        'a count with a steady effect',
        adding(({ a }, draw) => ((rooms) => ({ rooms, y: a + rooms + draw.normal() }))(draw.below(6))),
        only('Ridge'),
      ],
      [
        'a code that a step encodes',
        adding((_, draw) => ({ zip_code: draw.pick(10115, 20095, 50667) })),
        { steps: [{ type: 'OneHotEncoder', columns: ['zip_code'] }] },
      ],
    ],
  },
  'small-test-set': {
    fires: [
      ['a thin share', ordinaryTable(), { split: { test_size: 0.05 } }],
      ['few rows of the rare class', csv(1000, (draw) => ordinaryRow(draw, 3.3)), { split: { test_size: 0.1 } }],
    ],
    quiet: [
      ['a hundred rows', ordinaryTable(1000), { split: { test_size: 0.1 } }],
      ['the usual share of a small table', ordinaryTable(150)],
    ],
  },
  'search-edge': {
    fires: [
      [
        'too few neighbours',
        NOISY,
        { metrics: ['roc_auc'], ...only('KNeighborsClassifier', { grid: { n_neighbors: [5, 10, 20] } }) },
      ],
      [
        'too much penalty',
        measuring(({ a, b }, draw) => a + b + draw.normal()),
        only('Ridge', { grid: { alpha: { logspace: [3, 5, 3] } } }),
      ],
    ],
    quiet: [
      [
        'a plateau',
        ordinaryTable(),
        { metrics: ['roc_auc'], ...only('LogisticRegression', { grid: { C: [1, 10, 100] } }) },
      ],
      [
        'a limit that cannot be passed',
        measuring(({ a }) => Math.sin(20 * a)),
        { data: { drop: ['b', 'c'] }, ...only('KNeighborsRegressor', { grid: { n_neighbors: [1, 15, 45] } }) },
      ],
    ],
  },
};

const open = (record, code) => record.advice.filter((finding) => finding.code === code && !finding.handled);

describe.each(Object.entries(CASES))('%s', (code, { fires, quiet }) => {
  test.each(fires)('fires on %s, and each fix resolves it', async (_, table, settings) => {
    const folder = experiment(table, settings);
    const text = folder.read('a.mlpipe.json');
    const found = open((await folder.run()).record, code);
    expect(found).toEqual([expect.objectContaining({ message: expect.stringMatching(/\d/) })]);
    expect(found[0].fixes.length > 0).toBe(code !== 'no-better-than-baseline');
    for (const fix of found[0].fixes) {
      folder.write('a.mlpipe.json', applyJsonEdits(text, fix.edits));
      const { record } = await folder.run();
      expect(record.models.map(({ error }) => error).filter(Boolean), fix.title).toEqual([]);
      expect(open(record, code), fix.title).toEqual([]);
    }
  });

  test.each(quiet)('is quiet on %s', async (_, table, settings) => {
    expect((await experiment(table, settings).run()).record.advice.filter((finding) => finding.code === code)).toEqual(
      [],
    );
  });
});

test('test-reuse fires on the tenth run with the same test rows, until they change', async () => {
  const folder = experiment(ordinaryTable());
  const { record } = await folder.run();
  const after = async (count) =>
    open((await folder.run(undefined, { earlierRuns: async () => Array(count).fill(record) })).record, 'test-reuse');
  expect(await after(8)).toEqual([]);
  const [{ message, fixes }] = await after(9);
  expect(message).toBe('10 runs have now been judged on the same 120 test rows.');
  folder.write('a.mlpipe.json', applyJsonEdits(folder.read('a.mlpipe.json'), fixes[0].edits));
  expect(await after(10)).toEqual([]);
});

test('a fix that was tried says what it is worth, and is worth that', async () => {
  const folder = experiment(LARGE_UNITS, only('KNeighborsClassifier'));
  const [{ message, fixes }] = open((await folder.run()).record, 'unscaled');
  folder.write('a.mlpipe.json', applyJsonEdits(folder.read('a.mlpipe.json'), fixes[0].edits));
  expect(message).toContain(` to ${(await folder.run()).record.models[0].cv.accuracy.mean.toFixed(4)}.`);
});

test('a grid is never extended to more rows than there are', async () => {
  const grid = { min_samples_split: [2, 20, 200] };
  const { record } = await experiment(NOISY, only('DecisionTreeClassifier', { grid })).run();
  expect(open(record, 'search-edge')).toEqual([]);
});

test('every code is covered, here or beside this file', () => {
  const beside = ['grouped-rows', 'time-order', 'outlier', 'near-perfect', 'test-mismatch', 'tie'];
  expect([...Object.keys(CASES), 'test-reuse', ...beside].sort()).toEqual([...ADVICE_CODES].sort());
});

test.each([1, 2, 3, 4, 5])('a sound experiment gets no advice at all (seed %i)', async (seed) => {
  expect((await experiment(ordinaryTable(600, seed)).run()).record.advice).toEqual([]);
});

test('imbalance says what guessing would score', async () => {
  const { record } = await experiment(
    csv(1000, (draw, row) => ({ a: draw.normal(), y: row < 920 ? 'no' : 'yes' })),
  ).run();
  expect(open(record, 'imbalance')[0].message).toContain('always guessing "no" would score 92% accuracy');
});

test('findings are ranked, and a muted code is left out', async () => {
  const table = adding(({ y }, _, index) => ({ n: index, copy: Number(y === 'yes') }), 300);
  const codes = async (mute) =>
    (await experiment(table, { advice: { mute } }).run()).record.advice.map(({ code }) => code);
  expect(await codes([])).toEqual(['leakage', 'id-column']);
  expect(await codes(['id-column'])).toEqual(['leakage']);
});

test('a fix works on a file that left its models to the guided defaults', async () => {
  const folder = experiment(
    measuring(({ a, b }, draw) => Math.exp((a + b + draw.normal()) / 2), 200),
    { models: undefined },
  );
  const [finding] = open((await folder.run()).record, 'skewed-target');
  folder.write('a.mlpipe.json', applyJsonEdits(folder.read('a.mlpipe.json'), finding.fixes[0].edits));
  expect((await folder.run()).record.advice).toContainEqual(
    expect.objectContaining({ code: 'skewed-target', handled: true }),
  );
});
