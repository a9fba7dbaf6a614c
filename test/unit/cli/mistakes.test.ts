import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { csv, experiment, ordinaryRow, ordinaryTable, project } from '../../support/project';

const TABLE = ordinaryTable(60);
const withColumn = (name, cell, rows = 60) =>
  csv(rows, (draw, row) => ({ ...ordinaryRow(draw), [name]: cell(row, draw) }));
const RIDGE = [{ type: 'Ridge' }];

function expectMistake({ status, stdout, stderr }, message) {
  expect(stderr).toMatch(message);
  expect(stderr.trimEnd().split('\n')).toHaveLength(1);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}

test.each([
  ['an empty file', '', {}, /^data\.csv.*empty/],
  ['a header alone', 'a,b,y\n', {}, /^data\.csv.*header/],
  ['a ragged row', `${TABLE}1,2\n`, {}, /^data\.csv:62/],
  [
    'a file that is not there',
    TABLE,
    { data: { path: 'other.csv' } },
    /^a\.mlpipe\.json:\d+:\d+: There is no file "other.csv"/,
  ],
  [
    'a misspelt target',
    withColumn('outcome', (row) => row % 2),
    { data: { target: 'outcom' } },
    /^a\.mlpipe\.json:\d+:\d+: .*did you mean "outcome"/,
  ],
  [
    'a misspelt column in a step',
    withColumn('weight', (row) => row + 1),
    { steps: [{ type: 'Log', columns: ['wieght'] }] },
    /^a\.mlpipe\.json:\d+:\d+: .*did you mean "weight"/,
  ],
  ['a misspelt positive class', TABLE, { data: { positive: 'Yes' } }, /did you mean "yes"/],
  [
    'a weight for no class',
    TABLE,
    { models: [{ type: 'SVC', params: { class_weight: { yess: 2 } } }] },
    /did you mean "yes"/,
  ],
  ['a one-class target', withColumn('y', () => 'no'), {}, /only one class, "no"/],
  [
    'a class of one row',
    withColumn('y', (row) => (row === 7 ? 'odd' : row % 2)),
    { data: { types: { y: 'categorical' } } },
    /^data\.csv:9: The class "odd"/,
  ],
  [
    'a class too small for the folds',
    withColumn('y', (row) => (row < 4 ? 'rare' : 'common')),
    {},
    /"rare" has 3 training rows, too few for 5 folds; set "folds" to 3/,
  ],
  [
    'too many classes',
    withColumn('y', (row) => `class ${row % 1001}`, 3003),
    {},
    /1,001 classes and the limit is 1,000/,
  ],
  [
    'too wide an encoding',
    withColumn('code', (row) => `c${row}`, 70_000),
    { steps: [{ type: 'OneHotEncoder' }] },
    /"code"/,
  ],
  [
    'the log of zero in a step',
    withColumn('w', (row) => Math.abs(row - 20)),
    { steps: [{ type: 'Log', columns: ['w'] }] },
    /^data\.csv:22: .*"w".*offset/,
  ],
  [
    'the log of zero in the target',
    withColumn('y', (row) => row),
    { data: { target_transform: 'log' }, models: RIDGE },
    /^data\.csv:2: .*"log1p"/,
  ],
  ['a regressor for labels', TABLE, { models: [{ type: 'RandomForestRegressor' }] }, /use RandomForestClassifier/],
  ['a classifier for measurements', TABLE, { data: { target: 'a' } }, /LogisticRegression is for classification/],
  ['a metric of the other task', TABLE, { metrics: ['rmse'] }, /"rmse" is a regression metric/],
  [
    'a filter that leaves nothing',
    TABLE,
    { data: { filter: [{ column: 'a', op: '>', value: 99 }] } },
    /loosen the filter/,
  ],
  [
    'a row with no group',
    withColumn('shop', (row) => (row === 3 ? '' : `s${row % 9}`)),
    { split: { group: 'shop' } },
    /^data\.csv:5: .*"shop"/,
  ],
  ['more test rows than rows', TABLE, { split: { test_size: 100 } }, /60 rows cannot be split/],
])('%s is refused in one line, before anything is saved', (_, table, settings, message) => {
  const folder = experiment(table, settings);
  expectMistake(folder.cli('run', 'a.mlpipe.json', '--json'), message);
  expect(existsSync(folder.path('.mlpipe'))).toBe(false);
});

test('test labels that training never saw are refused at their line', () => {
  const folder = experiment(TABLE, { split: { path: 'test.csv' } });
  folder.write('test.csv', 'a,b,c,y\n1.5,2,3,no\n1,2.5,3,yes.\n');
  expectMistake(
    folder.cli('run', 'a.mlpipe.json'),
    /^test\.csv:3: The test label "yes\." never occurs in training, where "y" is "no" or "yes"/,
  );
});

test.each([
  [['trian'], /did you mean "train"/],
  [['run'], /FILE is missing/],
  [['run', 'a.mlpipe.json', '--jsn'], /did you mean "--json"/],
  [['run', 'a.mlpipe.json', '--threads', '0'], /--threads takes a whole number/],
  [['run', 'a.mlpipe.json', '--model', 'Logistic'], /did you mean "LogisticRegression"/],
  [['run', 'data.csv'], /mlpipe train/],
  [['run', 'b.mlpipe.json'], /no such file/],
  [['train', 'data.csv'], /add --target COLUMN/],
  [['train', 'data.csv', '--target', 'Y'], /^data\.csv: .*did you mean "y"/],
  [['predict', 'nothing', 'data.csv'], /There is no run "nothing"/],
])('mlpipe %j is refused, and writes nothing', (args, message) => {
  const folder = experiment(TABLE);
  expectMistake(folder.cli(...args), message);
  expect(readdirSync(folder.folder)).toEqual(['a.mlpipe.json', 'data.csv']);
});

test('check names the file, line and column of each mistake', () => {
  const folder = project({
    'data.csv': TABLE,
    'a.mlpipe.json': '{\n  "data": { "path": "data.csv", "target": "y", "drop": ["aa",\n"bb"] }\n}',
  });
  const { status, stderr } = folder.cli('check', 'a.mlpipe.json');
  expect(status).toBe(2);
  expect(stderr.match(/^a\.mlpipe\.json:\d+:\d+/gm)).toEqual(['a.mlpipe.json:2:57', 'a.mlpipe.json:3:1']);
});

test('a failed model gives exit status 1 and still prints the record', () => {
  const { status, json, stderr } = experiment(TABLE, {
    models: [{ type: 'KNeighborsClassifier', params: { n_neighbors: 99 } }, { type: 'GaussianNB' }],
  }).cli('run', 'a.mlpipe.json', '--json');
  expect([status, json().best]).toEqual([1, 'GaussianNB']);
  expect(stderr).toMatch(/^KNeighborsClassifier failed/);
});

test('a label cannot steer the terminal', () => {
  const { stdout, status } = experiment(
    withColumn('y', (row) => (row % 2 ? 'plain' : 'red\u001b[31m')),
    { models: [{ name: 'bell\u0007', type: 'GaussianNB' }] },
  ).cli('run', 'a.mlpipe.json');
  expect(status).toBe(0);
  expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
});
