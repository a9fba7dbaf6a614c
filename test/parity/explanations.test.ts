import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readTable } from '../../core/table/read';
import { findColumn } from '../../core/table/table';
import { explainFile } from '../../core/views/explain/explain-rows';
import { correlationsOf } from '../../core/views/explore/correlations';
import { strengthsOf } from '../../core/views/explore/strength';
import { project } from '../support/project';
import { ask } from '../unit/report/support';
import { readFixture } from './harness';

const { sklearn, cases } = readFixture('explanations');
const casesOf = (check: string) => cases.filter((item) => item.check === check);
const [{ csv }] = casesOf('table');

async function runOf({ target, columns, models, steps }) {
  const drop = ['kind', 'amount', 'two', 'three'].filter((name) => name !== target && !columns.includes(name));
  const pipeline = { data: { path: 'data.csv', target, drop }, split: { stratify: false }, cv: false, steps, models };
  const files = project({ 'data.csv': csv, 'a.mlpipe.json': pipeline });
  return { run: await files.run(), path: join(files.folder, 'data.csv') };
}

function expectWithin(found, expected, tolerance) {
  expect(found).toHaveLength(expected.length);
  expect(Math.max(...found.map((value, at) => Math.abs(value - expected[at])))).toBeLessThan(tolerance);
}

async function expectContributions(item, tolerance) {
  const { run, path } = await runOf(item);
  const found = await explainFile(run, path, { model: 'model', maxRows: item.values.length, ...item.options });
  const numbers = found.rows.flatMap(({ contributions }) => item.columns.map((name) => contributions[name]));
  expectWithin([found.base, ...numbers], [item.base, ...item.values.flat()], tolerance);
  return found;
}

describe(`explanations against shap and scikit-learn ${sklearn}`, () => {
  // shap keeps its trees' leaves in single precision.
  test.each(casesOf('shap'))('contributions match shap for $name', async (item) => {
    await expectContributions(item, 1e-5);
  });

  test.each(casesOf('definition'))('contributions match brute force for $name', async (item) => {
    expect((await expectContributions(item, item.tolerance)).method).toBe(item.method);
  });

  test.each(casesOf('dependence'))('partial dependence of $name', async (item) => {
    const { run } = await runOf(item);
    for (const [column, expected] of Object.entries<{ grid; lines }>(item.curves)) {
      const { grid, lines } = await ask(run, { kind: 'dependence', model: 'model', column });
      expect(grid.length).toBe(Math.min(12, expected.grid.length));
      const theirs = expected.lines.flatMap((line) => grid.map((value) => line[expected.grid.indexOf(value)]));
      expectWithin(lines.flat(), theirs, 1e-6);
    }
  });

  test('Explore has pandas’ correlations, and the corrected correlation ratio and Cramér’s V', async () => {
    const [expected] = casesOf('relations');
    const files = project({ 'gappy.csv': expected.csv, 'data.csv': csv });
    const found = correlationsOf((await readTable(files.path('gappy.csv'))).table, []);
    expect(found.names).toEqual(expected.names);
    for (const method of ['pearson', 'spearman']) expectWithin(found[method].flat(), expected[method].flat(), 1e-10);

    const { table } = await readTable(files.path('data.csv'));
    for (const [target, strengths] of Object.entries<object>(expected.strengths)) {
      const { columns } = strengthsOf(table, findColumn(table, target)!);
      const ours = Object.keys(strengths).map((name) => columns.find((column) => column.name === name)!.strength);
      expectWithin(ours, Object.values(strengths), 1e-10);
    }
  });
});
