import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { roleOf } from '../../../core/experiment/guide/column-roles';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { blendGain } from '../../../core/experiment/record/blend-gain';
import { planRun } from '../../../core/experiment/training/plan';
import { csv, experiment, ordinaryRow, ordinaryTable, project } from '../../support/project';

async function guide(table, wishes = {}) {
  const folder = project({ 'data.csv': table });
  const { text } = await createPipeline({ path: folder.path('data.csv'), target: 'y' }, { effort: 'quick', ...wishes });
  return { json: parse(text), run: async () => (await folder.run('data.mlpipe.json')).record };
}

const planned = async (table, settings) =>
  (await planRun(experiment(table, { models: undefined, ...settings }).source(), {})).pipeline;
const TWO_MODELS = { models: ['Logistic regression', 'Gradient boosting'] };
const WORDS = 'parcel late again rang thanks door post twice never soon box van'.split(' ');

describe('a column whose values never repeat', () => {
  const syllables = (row) =>
    [row % 7, row % 11, row % 13].map((at) => WORDS[at % 12].slice(0, 3) + 'aeioulnrstmkp'[at]);
  test.each([
    ['person', undefined, (row) => syllables(row).join(' ')],
    ['surname', undefined, (row) => syllables(row).join('')],
    ['comment', undefined, (row) => `${String.fromCodePoint(0x4e00 + row)}很好。`],
    ['order', 'id', (row) => `Order ${row}`],
    ['part', 'id', (row) => `AB-${row}`],
    ['session_id', 'id', (row) => syllables(row).join('')],
  ])('such as %s has the role %s', (name, role, cell) => {
    const levels = Array.from({ length: 100 }, (_, row) => cell(row));
    expect(roleOf({ name, type: 'text', levels, codes: Int32Array.from(levels.keys()) })?.role).toBe(role);
  });
});

test('a table of messages alone is learned from their words', async () => {
  const messages = csv(200, (draw, row) => ({
    text: [row % 2 ? 'lovely' : 'broken', ...Array.from({ length: 4 }, () => draw.pick(...WORDS))].join(' '),
    y: row % 2 ? 'glad' : 'cross',
  }));
  const { models } = await (await guide(messages, TWO_MODELS)).run();
  expect(models.slice(1).map(({ test }) => test.roc_auc > 0.95)).toEqual([true, true, true]);
});

test('a category with more labels than boosting has bins is learned', async () => {
  const shops = csv(1500, (draw) => {
    const shop = draw.below(300);
    return { shop: `s${shop}`, a: draw.normal(), b: draw.normal(), y: 3 * Math.sin(shop * shop) + 0.3 * draw.normal() };
  });
  const { models } = await (await guide(shops, { models: ['Ridge regression', 'Gradient boosting'] })).run();
  expect(models.slice(1).map(({ test }) => test.r2 > 0.8)).toEqual([true, true, true]);
});

test('the blend lists every other model but the baseline, and Quick has a grid of two parameters', async () => {
  const { models } = (await guide(ordinaryTable(100))).json;
  const members = models.slice(1, -1);
  expect(models.at(-1).params).toEqual({
    estimators: members.map(({ name }) => name),
    voting: 'soft',
    weights: 'tune',
  });
  expect(members.some(({ grid = {}, halving }) => Object.keys(grid).length === 2 && !halving)).toBe(true);
});

test('effort chooses the defaults, and only Thorough searches widely', async () => {
  const widest = async (settings) =>
    Math.max(
      ...(await planned(ordinaryTable(100), settings)).models.map(
        ({ search }) => Object.keys(search?.space ?? {}).length,
      ),
    );
  expect([await widest({}), await widest({ effort: 'thorough' })]).toEqual([2, 4]);
});

test('without cross-validation nothing is searched or blended', async () => {
  const { models } = await planned(ordinaryTable(100), { cv: false });
  expect(models.filter(({ search, name }) => search || name === 'Blend')).toEqual([]);
});

test('one tiny class among several does not cut the folds', async () => {
  const table = csv(300, (draw, row) => ({ ...ordinaryRow(draw), y: row < 5 ? 'c' : draw.pick('a', 'b') }));
  expect((await guide(table)).json.cv.folds).toBe(5);
});

test('the gain of a blend is measured against the best single model and the simplest', () => {
  const model = (name, type, folds) => ({
    name,
    type,
    status: 'ok',
    cv: { rmse: { folds, mean: folds.reduce((a, b) => a + b) / folds.length } },
  });
  const models = [
    model('Line', 'Ridge', [9, 9.1, 8.9]),
    model('Trees', 'ExtraTreesRegressor', [4, 6, 5.75]),
    model('Blend', 'VotingRegressor', [5, 5, 5]),
  ];
  const record = { metrics: ['rmse'], validation: { kind: 'plain', folds: 3, repeats: 1 }, models };
  expect(blendGain(record).sentence).toBe(
    'In cross-validated RMSE, Blend is 0.2500 ahead of the best single model (Trees; within chance), and 4 ahead of the simplest (Line).',
  );
  expect(blendGain({ ...record, models: models.slice(0, 2) })).toBeUndefined();
});

test('average precision leads only when the rare class is the positive one', async () => {
  const leading = async (rare) =>
    (
      await planned(
        csv(4500, (draw, row) => ({ a: draw.normal(), y: row % 11 ? 'm' : rare })),
        {},
      )
    ).metrics[0];
  expect([await leading('z'), await leading('a')]).toEqual(['average_precision', 'roc_auc']);
});
