// Generated tables whose rows depend on each other, each kind beside its innocent look-alikes.
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { loadAllRows } from '../../../core/experiment/dataset/run-data';
import { loadDataset } from '../../../core/experiment/dataset/dataset';
import { foldAt } from '../../../core/experiment/dataset/fold-plan';
import { pipelineOf } from '../../../core/experiment/pipeline/parse';
import { answerOf } from '../../../core/experiment/guide/split-choice';
import type { NumberColumn } from '../../../core/table/table';
import { csv, experiment, project } from '../../support/project';

async function guide(table, split?) {
  const folder = project({ 'data.csv': table });
  const { text } = await createPipeline({ path: folder.path('data.csv'), target: 'y' }, { effort: 'quick', split });
  return parse(text);
}

async function keysOf(table, answer?) {
  const { group, order, entity } = (await guide(table, answer)).split;
  return { group, order, entity };
}

/** Sorts by the numbers or the text in the columns at these places. */
function sortedBy(table, ...places) {
  const [header, ...lines] = table.trim().split('\n');
  const compare = (a, b) => (Number.isNaN(a - b) ? a.localeCompare(b) : a - b);
  const rows = lines.map((line) => line.split(','));
  rows.sort((a, b) => places.reduce((found, at) => found || compare(a[at], b[at]), 0));
  return [header, ...rows].join('\n');
}

const wordOf = (number) => [...String(100 + 37 * number)].map((digit) => 'bcdfghklmn'[digit]).join('a');

/** Each thing has a level of its own that no column tells. */
function panel(things, occasions, keys) {
  let level;
  return csv(things * occasions, (draw, row) => {
    const [thing, occasion, x] = [Math.floor(row / occasions), row % occasions, draw.normal()];
    if (occasion === 0) level = 2 * draw.normal();
    return { ...keys(thing, occasion, draw), x, y: level + occasion / 5 + x + draw.normal() / 2 };
  });
}
const STATES = panel(30, 10, (thing, occasion) => ({ land: wordOf(thing), jahr: 1990 + occasion }));

function series(rows, keys: (row: number) => object = () => ({})) {
  let [x, level] = [0, 0];
  return csv(rows, (draw, row) => {
    x = 0.9 * x + draw.normal();
    level = 0.9 * level + draw.normal();
    return { ...keys(row), x, y: x + level };
  });
}

/** `k` is drawn by `kind`, and adds its `effect`. */
function crossSection(kind, effect, name = 'k', label = (k) => k) {
  return csv(600, (draw) => {
    const [k, a, b] = [kind(draw), draw.normal(), draw.normal()];
    return { [name]: label(k), a, b, y: effect(k) + a + b + draw.normal() / 2 };
  });
}
const jumpy = (k) => (k * k * 7) % 5;
const JOBS = crossSection((draw) => Math.floor(40 * draw.uniform() ** 2), jumpy, 'job', wordOf);
const AGES = crossSection(
  (draw) => draw.below(45),
  (k) => k / 15,
);
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

describe('Enter', () => {
  test.each([
    ['numbered animals on days', panel(20, 6, (thing, day) => ({ k: 300 + 7 * thing, days: day })), { group: 'k' }],
    ['pairs', panel(60, 2, (thing, side) => ({ k: thing, eye: side ? 'left' : 'right' })), { group: 'k' }],
    [
      'a panel in no order',
      sortedBy(
        panel(40, 5, (k, j) => ({ k, j })),
        2,
      ),
      { group: 'k' },
    ],
    [
      'visits at any time',
      panel(12, 8, (k, at, draw) => ({ k: wordOf(k), time: at + draw.uniform() })),
      { group: 'k' },
    ],
    ['patients over years', panel(30, 6, (patient, at) => ({ patient, year: 2000 + at })), { group: 'patient' }],
    ['places over years', STATES, { order: 'jahr', entity: 'land' }],
    ['the same, year by year', sortedBy(STATES, 1), { order: 'jahr', entity: 'land' }],
    ['a series with no date', series(300), { order: true }],
    ['a long one', series(6000), { order: true }],
    ['quarters', series(80, (row) => ({ p: `Q${1 + (row % 4)} ${1990 + (row >> 2)}` })), { order: 'p' }],
    [
      'a year beside a month',
      series(120, (row) => ({ year: 1990 + Math.floor(row / 12), month: MONTHS[row % 12] })),
      { order: ['year', 'month'] },
    ],
  ])('keeps apart %s', async (_, table, keys) => {
    expect(await keysOf(table)).toEqual(keys);
  });

  test.each([
    ['a file sorted by its target', sortedBy(AGES, 3)],
    [
      'a file sorted by its target within a category',
      sortedBy(
        crossSection(
          (draw) => draw.below(20),
          () => 0,
        ),
        0,
        3,
      ).replace(/^[^,]*,/gm, ''),
    ],
    ['a file sorted by a feature', sortedBy(AGES, 1)],
    ['a file sorted by a whole amount', sortedBy(AGES, 0)],
    [
      'a file sorted by how long each lived',
      sortedBy(
        crossSection((draw) => Math.round(5000 * Math.exp(draw.normal())), Math.log, 'time'),
        0,
      ),
    ],
    ['jobs', JOBS],
    ['a file sorted by job', sortedBy(JOBS, 0)],
    [
      'a file sorted by numbered region',
      sortedBy(
        crossSection((draw) => draw.below(14), jumpy),
        0,
      ),
    ],
    [
      'a file sorted by model year',
      sortedBy(
        crossSection(
          (draw) => 70 + draw.below(13),
          (k) => k / 3,
          'year',
        ),
        0,
      ),
    ],
  ])('shuffles %s', async (_, table) => {
    expect(await keysOf(table)).toEqual({});
  });
});

describe('things over time', () => {
  test.each([
    [{ order: 'jahr' }, { order: 'jahr', entity: 'land' }],
    [{ group: 'land' }, { group: 'land' }],
    [
      { group: 'land', order: 'jahr' },
      { group: 'land', order: 'jahr' },
    ],
    [{ shuffle: true }, { entity: 'land' }],
  ])('the answer %j writes %j', async (settings, keys) => {
    expect(await keysOf(STATES, answerOf(settings))).toEqual(keys);
  });

  const both = { group: 'land', order: 'jahr', test_size: 0.3 };

  test('with both, no fit has seen the group or a later time of a row that scores it', async () => {
    const { path } = project({ 'data.csv': STATES });
    const pipeline = pipelineOf({ data: { path: 'data.csv', target: 'y' }, split: both, cv: { folds: 3 } });
    const { train, test: held, folds, leftOutRows } = await loadDataset(pipeline, { path: path('a.mlpipe.json') });
    // 21 of 30 places in 7 of 10 years, and the other 9 in the last 3.
    expect([train.rows.length, held.rows.length, leftOutRows.kept_apart]).toEqual([147, 27, 126]);
    const pairs = [0, 1, 2]
      .map((index) => foldAt(folds!, index))
      .map((fold) => [fold.train, fold.held].map((positions) => Array.from(positions, (at) => train.rows[at])));
    for (const [fitted, scored] of [...pairs, [[...train.rows], [...held.rows]]]) {
      const known = new Set(fitted.map((row) => Math.floor(row / 10)));
      expect(scored.filter((row) => known.has(Math.floor(row / 10)))).toEqual([]);
      expect(Math.max(...fitted.map((row) => row % 10))).toBeLessThanOrEqual(
        Math.min(...scored.map((row) => row % 10)),
      );
    }
  });

  test('the final fit takes back the rows that were left out', async () => {
    const run = await experiment(STATES, { split: both, cv: { folds: 3 }, models: [{ type: 'Ridge' }] }).run();
    expect(run.record.validation.kind).toBe('time');
    expect((await loadAllRows(run, {})).train.rows).toHaveLength(300);
  });

  test('a size that counts rows is refused', () => {
    expect(() => pipelineOf({ data: { path: 'a.csv', target: 'y' }, split: { ...both, test_size: 30 } })).toThrow(
      /give a share/,
    );
  });
});

test.each([
  [true, [19, 20, 21, 22, 23]],
  // The file runs backwards, from December of the later year.
  [
    ['year', 'month'],
    [4, 3, 2, 1, 0],
  ],
])('the order %j holds out the rows %j', async (order, rows) => {
  const table = series(24, (row) => ({ year: row < 12 ? 2001 : 2000, month: MONTHS[11 - (row % 12)] }));
  const { path } = project({ 'data.csv': table });
  const pipeline = pipelineOf({ data: { path: 'data.csv', target: 'y' }, split: { order } });
  expect([...(await loadDataset(pipeline, { path: path('a.mlpipe.json') })).test.rows]).toEqual(rows);
});

describe('periods', () => {
  const tableOf = (cells) => csv(24, (draw, row) => ({ p: cells[row % cells.length], y: draw.normal() }));
  async function read(cells, settings = {}, data = {}) {
    const { path } = project({ 'data.csv': tableOf(cells) });
    const pipeline = pipelineOf({ data: { path: 'data.csv', target: 'y', ...data }, ...settings });
    return (await loadDataset(pipeline, { path: path('a.mlpipe.json') })).train.source.table.columns[0];
  }
  const QUARTERS = ['1998 Q1', '1998 Q2', '1999Q4'];

  test.each([
    [QUARTERS, ['1998-01-01', '1998-04-01', '1999-10-01']],
    [
      ['Q1 1998', 'Q3-1998', 'q4 1998'],
      ['1998-01-01', '1998-07-01', '1998-10-01'],
    ],
    [
      ['1994 Jan', '1994 Feb', 'March 1994'],
      ['1994-01-01', '1994-02-01', '1994-03-01'],
    ],
    [
      ['Jan-94', 'Dec-99', 'Jan-00'],
      ['1994-01-01', '1999-12-01', '2000-01-01'],
    ],
    // As Python's date.fromisocalendar gives them.
    [
      ['2005 W06', '2009-W01', '2020W53'],
      ['2005-02-07', '2008-12-29', '2020-12-28'],
    ],
    [
      ['2021-03', '2021M04', '05/2021'],
      ['2021-03-01', '2021-04-01', '2021-05-01'],
    ],
  ])('%j are the days %j', async (cells, days) => {
    const { type, values } = (await read(cells)) as NumberColumn;
    expect([type, ...values.subarray(0, 3)]).toEqual(['date', ...days.map((day) => Date.parse(day))]);
  });

  test.each([
    [['2009-10', '2010-11', '2011-12']],
    [['Jan-14', 'Jan-15', 'Jan-16', 'Feb-01']],
    [['1234-05', '4321-06', '7777-01']],
    [['2004 Ford', '2005 Audi', '2006 Mazda']],
  ])('%j stay labels', async (cells) => {
    expect((await read(cells)).type).toBe('categorical');
  });

  test('a file that lists its models keeps them as labels, and the guide says that they are dates', async () => {
    const listed = { steps: [{ type: 'DateParts' }, { type: 'OneHotEncoder' }], models: [{ type: 'Ridge' }] };
    for (const data of [{}, { interpret: true }]) expect((await read(QUARTERS, listed, data)).type).toBe('categorical');
    const { data } = await guide(tableOf(QUARTERS));
    expect((await read(QUARTERS, listed, data)).type).toBe('date');
  });

  test('as a target they are classes', async () => {
    const { data } = await guide(csv(60, (draw, row) => ({ a: draw.normal(), y: QUARTERS[row % 3] })));
    expect(data).toMatchObject({ task: 'classification', types: { y: 'categorical' } });
  });
});
