import { describe, expect, it } from 'vitest';
import { precedentOfFile } from '../../../core/table/precedent';
import { openBatches, readTable } from '../../../core/table/read';
import { tableOfObjects } from '../../../core/views/predict/objects';
import { project } from '../../support/project';
import { cellsOf, fileOf } from '../data/files';
import { columnFile, realDate, workbookOf } from '../data/one-column';
import { LINE, LINEAR, near, predictCsv, train } from './runs';

const cellsIn = (cells) => (typeof cells === 'string' ? cells.split('|') : cells);
const percents = (...values) => values.map((percent) => ({ percent }));
const rounded = (column) => (column.type === 'numeric' ? near(cellsOf(column)) : cellsOf(column));

/** What new cells mean as a test file, as a file to predict and, if they can be, as objects. */
async function expectMeanings([trainedKind, trainedCells, type], [kind, cells], meanings, isOldRun = false) {
  const trained = await readTable(columnFile(trainedKind, cellsIn(trainedCells)), {
    types: type && new Map([['x', type]]),
  });
  const types = new Map([['x', trained.table.columns[1].type]]);
  const columns = trained.format.columns?.map(({ time_parts, percent, last_year, ...older }) => older);
  const like = precedentOfFile(isOldRun ? { ...trained, format: { ...trained.format, columns } } : trained);
  const path = columnFile(kind, cellsIn(cells));
  expect(rounded((await readTable(path, { types, like })).table.columns[1])).toEqual(meanings);
  const batches = await openBatches(path, { types, like });
  expect(rounded((await batches.next())!.table.columns[0])).toEqual(meanings);
  await batches.close();
  if (kind === 'xlsx') return;
  const objects = cellsIn(cells).map((x) => ({ x }));
  expect(rounded(tableOfObjects({ types, like, required: ['x'] } as never, objects).table.columns[0])).toEqual(
    meanings,
  );
}

const MORNINGS = ['csv', '06:10:00|09:42:00|11:30:00'];
const RACES = ['csv', '19:00|20:06|23:54'];
const LAPS = ['csv', '0:05|22:30|58:12'];
const SHARES = ['xlsx', percents(0.05, 0.2, 0.5)];

/** Training cells, new cells and what they mean. */
const WITH_ANY_RUN = [
  [MORNINGS, ['csv', '07:30|13:15|7:30 am|08:00:00'], [27_000, 47_700, 27_000, 28_800]],
  [MORNINGS, ['jsonl', ['07:30', 27_000, 28_800]], [27_000, 27_000, 28_800]],
  [['xlsx', [{ time: 0.25 }, { time: 0.3 }, { time: 0.45 }]], ['csv', '7:30'], [27_000]],
  [['csv', '0:37:20|1:02:03|0:45:00'], ['csv', '58:12'], [3492]],
  [RACES, ['csv', '22:30|24:30|25:15'], [22.5, 24.5, 25.25]],
  [RACES, ['xlsx', [{ time: 22.5 / 24 }, { duration: 24.5 / 24 }]], [22.5, 24.5]],
  [RACES, ['csv', '00:22:30|22m 30s'], [22.5, 22.5]],
  [['csv', '06:00|13:30|22:00'], ['csv', '00:15:00'], [0.25]],
  [
    ['csv', '06:00|13:30|22:00'],
    ['csv', '7:30 pm|19:30:00'],
    [19.5, 19.5],
  ],
  [LAPS, ['csv', '0:03|0:30|1:02:00'], [3, 30, 3720]],
  [LAPS, ['xlsx', [{ time: 22.5 / 24 }, { duration: 45 / 24 }]], [1350, 2700]],
  [SHARES, ['csv', '30%|7%|0.3'], [0.3, 0.07, 0.3]],
  [SHARES, ['jsonl', ['1%']], [0.01]],
  [SHARES, [';', '12,5 %'], [0.125]],
  [SHARES, ['xlsx', [{ percent: 0.3 }, '40%']], [0.3, 0.4]],
  [['xlsx', percents(0.5, 1.2, 2.5)], ['csv', '150%'], [1.5]],
  [['xlsx', percents(0.5, 1.2, 2.5)], ['xlsx', percents(0.6)], [0.6]],
  [['jsonl', [0.05, 0.2, 0.5]], ['csv', '30%'], [0.3]],
  [
    ['csv', '5%|20%|50%'],
    ['xlsx', [{ percent: 0.3 }, '40%']],
    [30, 40],
  ],
  [
    ['csv', '0|20|50'],
    ['xlsx', percents(0.3, 0.07)],
    [30, 7],
  ],
  [['csv', '5|20|50'], ['csv', '90%'], [90]],
  [['csv', '0.1|0.25|0.9'], ['csv', '0.5%'], [0.5]],
  [
    ['xlsx', [900, 1500, 4000]],
    ['csv', '$1,200|$3,500.50'],
    [1200, 3500.5],
  ],
  [['xlsx', [900, 1500, 4000]], [';', '1.200 €'], [1200]],
  [['xlsx', [0.9, 1.5, 4]], ['jsonl', ['1,234']], [1.234]],
  [
    ['csv', '1940-11-23|2001-05-01'],
    ['csv', '23/11/40|23/11/01'],
    ['1940-11-23', '2001-11-23'],
  ],
  [['csv', '23/11/40|23/11/01|23/11/70'], ['csv', '23/11/55'], ['1955-11-23']],
  [['csv', '2027-01-01|2045-01-01'], ['csv', '23/11/55'], ['2055-11-23']],
  [['csv', '99/01/31|98/02/15'], ['csv', '24/01/15'], ['2024-01-15']],
  [
    ['csv', '23/11/2020|01/02/2021'],
    ['xlsx', ['03/04/2021', realDate('2021-05-06')]],
    ['2021-04-03', '2021-05-06'],
  ],
  [
    ['csv', 'yes|no|yes'],
    ['jsonl', [true, false]],
    ['yes', 'no'],
  ],
  [
    ['csv', 'Y|N|Y'],
    ['xlsx', [1, 0]],
    ['Y', 'N'],
  ],
  [
    ['xlsx', [true, false, true]],
    [';', 'WAHR|FALSCH'],
    ['True', 'False'],
  ],
  [
    ['csv', '0|1|1'],
    ['csv', 'yes|no|TRUE'],
    [1, 0, 1],
  ],
  [['csv', 'F|M|F'], ['csv', '0'], ['0']],
  [
    ['csv', '007|012|A1|B2'],
    ['xlsx', [7, 12, 13]],
    ['007', '012', '13'],
  ],
  [
    ['csv', '007|012|345', 'categorical'],
    ['jsonl', [7, '12.0', 345]],
    ['007', '012', '345'],
  ],
  [
    ['xlsx', [7, 12, 345], 'categorical'],
    ['csv', '007|012'],
    ['7', '12'],
  ],
  [['csv', '07|007|A1|B2'], ['csv', '7'], ['7']],
  [['csv', '07:30|19:00|07:30'], ['xlsx', [{ time: 7.5 / 24 }]], ['07:30']],
];

describe('new cells mean what those in training meant', () => {
  it.each(WITH_ANY_RUN)('%j, then %j', async (trained, fresh, meanings) => {
    await expectMeanings(trained as never, fresh as never, meanings);
    await expectMeanings(trained as never, fresh as never, meanings, true);
  });
});

it('a test file is read as the training file was', async () => {
  const rows = [0.05, 0.1, 0.2, 0.3, 0.5].map((percent) => [{ percent }, 200 * percent]);
  const { run } = project({
    'train.xlsx': workbookOf([['x', 'y'], ...rows]),
    'test.csv': 'x,y\n15%,30\n40%,80\n',
    'a.mlpipe.json': {
      data: { path: 'train.xlsx', target: 'y' },
      split: { path: 'test.csv' },
      cv: false,
      models: [{ type: 'LinearRegression' }],
      metrics: ['r2'],
    },
  });
  expect((await run()).record.models[0].test!.r2).toBeCloseTo(1, 9);
});

it('one fraction where training had percent signs is not rescaled, but gets a warning', async () => {
  const rows = LINE.map(({ x }) => ({ x: `${20 + x}%`, y: 20 + x }));
  const { model } = await train(rows, { data: { target: 'y' }, models: [{ type: 'LinearRegression' }] });
  const { predictions, notes } = await predictCsv(model, 'x\n0.3\n');
  expect([near(predictions), notes.map(({ code }) => code)]).toEqual([[0.3], ['changed-scale']]);
});

describe('a blank row', () => {
  const linesOf = async (content, name?) =>
    Array.from((await readTable(fileOf(content, name), { blankRows: true })).lines);

  it('keeps its line among the predictions', async () => {
    const { model } = await train(LINE, LINEAR);
    expect(near((await predictCsv(model, 'x,side\n1,south\n,\n2,south\n')).predictions)).toEqual([2, null, 4]);
  });

  it('is named in a warning when an imputer lets it be predicted', async () => {
    const steps = [{ type: 'SimpleImputer', params: { strategy: 'most_frequent' } }];
    const { model } = await train(LINE, { ...LINEAR, steps: [...steps, ...LINEAR.steps] });
    const { predictions, notes } = await predictCsv(model, 'x,side\n1,south\n,\n,south\n2,south\n');
    expect(near(predictions).map(Number.isFinite)).toEqual([true, true, true, true]);
    expect(notes.filter(({ code }) => code === 'blank-rows')).toMatchObject([
      { level: 'warning', lines: [3], message: expect.stringContaining('1 row (line 3) is blank') },
    ]);
  });

  it('is a row within the table, but not among those that a spreadsheet leaves below it', async () => {
    expect(await linesOf('a,b\n,\n1,2\n,\n"",""\n\n3,4\n,\n')).toEqual([2, 3, 4, 5, 7, 8]);
    expect(await linesOf('a,b\r\n1,2\r\n,\r\n,\r\n')).toEqual([2]);
    expect(await linesOf('a\n1\n\n2\n\n')).toEqual([2, 3, 4]);
    expect(await linesOf(workbookOf([['a', 'b'], [1, 2], [], [3, 4], []]), 'blank.xlsx')).toEqual([2, 3, 4]);
  });
});
