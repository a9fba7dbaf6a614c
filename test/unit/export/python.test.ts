import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { runPipeline } from '../../../core/experiment/training/run';
import { exportPython } from '../../../core/views/export/python';
import { text } from '../../../core/views/export/python/syntax';
import { openRun } from '../../../core/experiment/store/open';
import { runAndSave } from '../../../core/experiment/store/run-and-save';
import { EXPERIMENTS, ODD_NAME, writeTables } from '../../export/experiments';
import { runAndExport } from '../../export/python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-script-'));
writeTables(folder);
afterAll(() => rmSync(folder, { recursive: true }));

const outPath = join(folder, 'script.py');
const base = { data: EXPERIMENTS['two classes'].data, cv: { folds: 2 }, steps: [{ type: 'OneHotEncoder' }] };
const sourceOf = (more: object) => ({
  path: join(folder, 'p.mlpipe.json'),
  text: JSON.stringify({ ...base, ...more }),
});
const unwrapped = (script: string) =>
  script
    .replace(/,\n\s*([)\]}])/g, '$1')
    .replace(/([([{])\n\s*/g, '$1')
    .replace(/\n\s*/g, ' ');
const scriptFor = async (model: object, more = {}) =>
  unwrapped((await runAndExport(folder, 'p', { ...base, models: [model], ...more })).script);

test('a script imports and defines only what it uses, and finds the data from where it is written', async () => {
  const run = await runPipeline(sourceOf({ models: [{ type: 'GaussianNB' }] }), { threads: 1 });
  const script = await exportPython(run, { outPath: join(folder, 'out', 'script.py') });
  expect(script).toContain('DATA = HERE / "../table.csv"');
  expect(script).toContain('from sklearn.naive_bayes import GaussianNB\n');
  expect(script).toContain('def on_columns(');
  expect(script).not.toMatch(/imblearn|imbalanced|GridSearchCV|class \w+\(|def first_best/);
});

test('a saved run gives the same script as a fresh one', async () => {
  const { run, ref } = await runAndSave(sourceOf({ models: [{ type: 'GaussianNB' }] }), join(folder, 'store'), {
    threads: 1,
  });
  expect(await exportPython(await openRun(ref), { outPath })).toBe(await exportPython(run, { outPath }));
});

describe('parameters', () => {
  test.each([
    [
      { type: 'KNeighborsClassifier', params: { p: 2, n_neighbors: 7, n_jobs: 4 } },
      'KNeighborsClassifier(n_neighbors=7)',
    ],
    [{ type: 'DecisionTreeClassifier', params: { random_state: null } }, 'DecisionTreeClassifier(random_state=0)'],
    [{ type: 'LogisticRegression', params: { penalty: null } }, 'LogisticRegression(C=np.inf, solver='],
    [{ type: 'HistGradientBoostingClassifier', params: { max_iter: 2, max_features: null } }, 'max_features=1.0'],
    [
      { type: 'BaggingClassifier', params: { max_depth: 2, n_estimators: 3 } },
      'BaggingClassifier(DecisionTreeClassifier(max_depth=2), n_estimators=3,',
    ],
  ])('%j becomes %s', async (model, code) => expect(await scriptFor(model)).toContain(code));
});

describe('searches', () => {
  const near = { type: 'KNeighborsClassifier' };
  test.each([
    [
      { ...near, grid: { p: [1, 2], n_neighbors: { range: [1, 9, 4] } } },
      '{"model__n_neighbors": range(1, 9, 4), "model__p": [1, 2]}',
    ],
    [{ ...near, grid: { n_neighbors: { linspace: [1, 5, 3] } } }, '{"model__n_neighbors": [1, 3, 5]}'],
    [{ ...near, grid: { 'OneHotEncoder.drop': [null, 'first'] } }, '{"1_OneHotEncoder__step__drop": [None, "first"]}'],
    [
      { ...near, random: { n_iter: 2, seed: 6, space: { p: { uniform: [1, 3] } } } },
      '{"model__p": stats.uniform(loc=1, scale=2)}, n_iter=2, random_state=6',
    ],
    [{ type: 'LogisticRegression', grid: { penalty: ['l2', null] } }, '[{"model__C": [1]}, {"model__C": [np.inf]}]'],
  ])('%j becomes %s', async (model, code) => expect(await scriptFor(model)).toContain(code));
});

describe('choosing models', () => {
  writeFileSync(join(folder, 'own.js'), 'exports.transform = ({ a }) => ({ a });');
  const models = [
    { name: 'Own', type: 'GaussianNB', steps: [{ type: 'Custom', params: { module: 'own.js' } }] },
    { name: 'Plain', type: 'GaussianNB' },
    { name: 'Broken', type: 'KNeighborsClassifier', params: { n_neighbors: 9999 } },
  ];

  test('a Custom step is refused by name, and the run’s other models can still be exported', async () => {
    const run = await runPipeline(sourceOf({ models }), { threads: 1 });
    await expect(exportPython(run, { outPath })).rejects.toThrow(InputError);
    await expect(exportPython(run, { outPath })).rejects.toThrow(/"Own" has a Custom step, "own.js"/);
    expect(await exportPython(run, { outPath, model: 'Plain' })).not.toContain('"Own"');
    expect(await exportPython(run, { outPath, model: 'Baseline' })).toContain('DummyClassifier(');
    await expect(exportPython(run, { outPath, model: 'Plane' })).rejects.toThrow(/did you mean "Plain"/);
  });

  test('a model that failed is left out, or refused if it is asked for', async () => {
    const run = await runPipeline(sourceOf({ models: models.slice(1) }), { threads: 1 });
    expect(await exportPython(run, { outPath })).not.toContain('Broken');
    await expect(exportPython(run, { outPath, model: 'Broken' })).rejects.toThrow(/did not finish/);
  });
});

describe('users’ text', () => {
  test('is escaped where it could end a string or a line, or hide in an editor', () => {
    expect(text('a"b\\c\n\r\0\u2028\u202e\x85\u{e0041}é😀')).toBe(
      String.raw`"a\"b\\c\n\r\u0000\u2028\u202e\u0085\U000e0041é😀"`,
    );
  });

  test('appears in the script only inside plain strings', async () => {
    const { script } = await runAndExport(folder, 'messy', EXPERIMENTS['messy file']);
    expect(script.split(text(ODD_NAME)).length).toBeGreaterThan(3);
    expect(script.replaceAll(text(ODD_NAME), '')).not.toMatch(/say|import os|\u202e/);
    expect(script).not.toContain(`f${text(ODD_NAME)}`);
  });
});
