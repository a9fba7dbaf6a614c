import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { readOptionsOf } from '../../core/experiment/pipeline/read-options';
import { readTable } from '../../core/table/read';
import { cellText, isCoded } from '../../core/table/table';
import { predictToFile } from '../../core/views/predict/output';
import { loadPredictor } from '../../core/views/predict/predictor';
import { csv, project } from '../support/project';
import { workbookOf } from '../unit/data/one-column';
import { PYTHON, runAndExport, runScript, STRICT_ENVIRONMENT } from './python-scripts';

const fixture = (name) => fileURLToPath(new URL(`../unit/data/fixtures/formats/${name}`, import.meta.url));

const PRINT_TABLE = `
import runpy, sys
script = runpy.run_path(sys.argv[1])
table = script["read_table"](script["DATA"])
def plain(cell):
    if cell is None or cell != cell:
        return None
    return cell.value // 10**6 if hasattr(cell, "tz") else cell
print(__import__("json").dumps({name: [plain(cell) for cell in cells] for name, cells in table.items()}))`;

/** Every cell of the used columns, as the script reads it and as mlpipe does. */
async function expectSameCells(folder, data, more = {}) {
  const steps = [{ type: 'DateParts' }, { type: 'OrdinalEncoder' }];
  const models = [{ type: data.task === 'regression' ? 'DummyRegressor' : 'HistGradientBoostingClassifier' }];
  const { run, outPath } = await runAndExport(folder, 'reading', {
    data: { interpret: true, ...data },
    cv: false,
    steps,
    models,
    ...more,
  });
  const theirs = JSON.parse(
    execFileSync(PYTHON, ['-c', PRINT_TABLE, outPath], { env: STRICT_ENVIRONMENT, encoding: 'utf8' }),
  );
  const { table } = await readTable(data.path, readOptionsOf(run.pipeline));
  for (const column of table.columns.filter(
    ({ name }) => name === data.target || run.record.data.features.includes(name),
  )) {
    const ours = isCoded(column)
      ? Array.from(column.codes, (_, row) => cellText(column, row))
      : Array.from(column.values, (value) => (Number.isNaN(value) ? null : value));
    expect(theirs[column.name], column.name).toEqual(ours);
  }
  return { run, outPath };
}

it.each(['orders.parquet', 'orders.jsonl', 'libreoffice.xlsx', 'report.xlsx'])('the script reads %s', async (name) => {
  await expectSameCells(project().folder, { path: fixture(name), target: 'returned', id: 'order_id' });
});

it.each([
  ['cells.xlsx', 'lap'],
  ['snappy.parquet', 'whole'],
  ['pandas.parquet', 'took'],
])('the script reads the types of %s', async (name, target) => {
  const data = { path: fixture(name), target, task: 'regression' };
  await expectSameCells(project().folder, data, { split: { test_size: 1 } });
});

it.each([
  ['periods', {}],
  ['pandas', {}],
  ['polars', {}],
  ['duckdb', {}],
  ['index-months', { index: 'date' }],
  ['index-range', { order: 'numeric' }],
  ['index-levels', { level_0: 'categorical', level_1: 'numeric' }],
])('the script reads what is noted in %s.parquet', async (name, types) => {
  const data = { path: fixture(`../parquet/${name}.parquet`), target: 'x', task: 'regression', types };
  await expectSameCells(project().folder, data, { split: { test_size: 1 } });
});

it.each([
  ['brotli.parquet', 'whole'],
  ['../parquet/pandas.parquet', 'x'],
  ['../parquet/polars.parquet', 'x'],
  ['../parquet/periods.parquet', 'x'],
  ['../parquet/index-levels.parquet', 'x'],
  ['../parquet/index-range.parquet', 'x'],
])('pandas finds %s unchanged beside its predictions', async (name, feature) => {
  const folder = project({
    'a.csv': csv(20, (_, at) => ({ [feature]: at, y: at / 3 })),
    'a.mlpipe.json': {
      data: { path: 'a.csv', target: 'y' },
      steps: [{ type: 'SimpleImputer' }],
      models: [{ type: 'Ridge' }],
      cv: false,
    },
  });
  const predictor = await loadPredictor(await folder.run(), undefined, true);
  await predictToFile(predictor, fixture(name), folder.path('out.parquet'), { threads: 1 });
  const compare = `import sys, pandas as pd
before, after = map(pd.read_parquet, sys.argv[1:])
pd.testing.assert_frame_equal(after.drop(columns="prediction"), before)
print(after.prediction.count() == len(before))`;
  const printed = execFileSync(PYTHON, ['-c', compare, fixture(name), folder.path('out.parquet')], {
    encoding: 'utf8',
  });
  expect(printed.trim()).toBe('True');
});

it('the script leaves out the rows, and joins the names, that mlpipe does', async () => {
  const rows = Array.from({ length: 20 }, (_, at) => `p${at},${at},${at % 3},${2 * at}`);
  const header = ['plot,Spring,,y', ',"rain\nin mm",heat,'];
  const lines = [...header, 'Total,190,19,180', ...rows, ...Array(40).fill(',,,-5')];
  const { folder, path } = project({ 'a.csv': lines.join('\n') });
  const { run } = await expectSameCells(folder, { path: path('a.csv'), target: 'y', task: 'regression', id: 'plot' });
  expect(run.record.data).toMatchObject({ rows: 20, features: ['Spring rain\nin mm', 'Spring heat'] });
});

it("the script reads a workbook's stored numbers beside text with decimal commas", async () => {
  const rows = Array.from({ length: 20 }, (_, at) => [`${at},5`, at % 2 ? at + 0.125 : `${at},25`, at / 7]);
  const { folder, path } = project({ 'a.xlsx': workbookOf([['text', 'both', 'y'], ...rows]) });
  const { run } = await expectSameCells(folder, { path: path('a.xlsx'), target: 'y', task: 'regression' });
  expect(run.record.data.format.decimal).toBe(',');
});

it('the script interprets cells as mlpipe does', async () => {
  const table = csv(120, (draw, at) => ({
    engine: at === 7 ? '26 km/kg' : `${900 + at} ${draw.pick('kg-m', 'KG-M')}`,
    installs: draw.pick('10,000+', '500+', '0', '1,000,000+'),
    service: draw.pick('1 year', '2 years', '10+ years'),
    value: draw.pick('€2.1M', '€925K', '€0', '-€1.1M', '€3 billion'),
    price: draw.pick('Rs. 5.5 Lakhs', 'Rs. 1 Crore', 'Rs. 90,000'),
    area: draw.pick('61,5 m²', '100 m²', '7,25 m²'),
    start: draw.pick('06:14', '5 pm', '12:30 AM', '23:59:30'),
    lap: draw.pick('0:37:20', '58:12', '1:23.5', '2h 30m', 'P1DT2S', 'PT1H5M', '-1 days +23:00:00'),
    sold: draw.pick('20220315T000000', '20231112T0930', '20231112T093015+0900'),
    day: `2023${String(1 + (at % 12)).padStart(2, '0')}15`,
    when: draw.pick('2024-05-02T12:56:00+09:00', '2024-12-06 22:29 EST', '2024-01-01T00:00:00Z', '2024-03-04'),
    region: draw.pick('EU', 'NA', 'AS', ''),
    depth: draw.pick('-999.0', '3', '4.5', 'NA'),
    paid: draw.pick('Yes', 'yes', 'No.', 'no', 'unknown'),
    y: at < 20 ? `rare${at}` : draw.pick('a', 'A', 'a', 'b'),
  }));
  const { folder, path } = project({ 'a.csv': table });
  const settings = { missing: { depth: [-999], paid: ['unknown'] }, merge_spellings: ['paid', 'y'], pool_classes: 5 };
  const { run, outPath } = await expectSameCells(folder, { path: path('a.csv'), target: 'y', ...settings });
  expect(run.record.data.columns.filter(({ type }) => type === 'categorical').map(({ name }) => name)).toEqual([
    'region',
    'paid',
    'y',
  ]);
  expect([...(await runScript(outPath)).models.keys()]).toContain('HistGradientBoostingClassifier');
});

it('the script takes the same of two readings', async () => {
  const two = (number) => String(number % 100).padStart(2, '0');
  const table = csv(112, (draw, at) => {
    const [month, day] = [1 + Math.floor(at / 28), 1 + (at % 28)];
    return {
      born: `23/11/${two(40 + draw.below(62))}`,
      expires: `23-Nov-${two(60 + draw.below(15))}`,
      sold: day <= 12 ? `2024-${two(day)}-${two(month)}` : `${day}/${two(month)}/2024`,
      ticked: draw.pick('1', '1,2', '1,3', '2,3', '3'),
      y: draw.pick('9007199254740992', '9007199254740993'),
    };
  });
  const { folder, path } = project({ 'a.csv': table });
  const { outPath } = await expectSameCells(folder, { path: path('a.csv'), target: 'y' });
  expect([...(await runScript(outPath)).models.keys()]).toContain('HistGradientBoostingClassifier');
});

it.each([
  ['train.xlsx', 'test.csv', [0.3, 0.07]],
  ['train.csv', 'test.xlsx', [30, 7]],
])('after %s, the script gives the cells of %s their meaning in training', async (trained, tested, shares) => {
  const header = ['share', 'start', 'race', 'code', 'paid', 'flag', 'y'];
  const fileOf = (name, rows) =>
    name.endsWith('.csv')
      ? [header, ...rows.map(([share, ...rest]) => [`${share}%`, ...rest])].join('\n')
      : workbookOf([header, ...rows.map(([share, ...rest]) => [{ percent: share / 100 }, ...rest])]);
  const rows = Array.from({ length: 20 }, (_, at) => {
    return [
      5 + at,
      `0${6 + (at % 4)}:10:00`,
      `${19 + (at % 5)}:30`,
      ['007', '012', 'A1'][at % 3],
      ['no', 'yes'][at % 2],
      at % 2,
      at + 0.5,
    ];
  });
  const fresh = [
    [30, '07:30', '24:30', 7, 'TRUE', 'yes', 1],
    [7, '7:30 am', '22:15', 12, 'FALSE', 'no', 2],
  ];
  const { folder, path } = project({ [trained]: fileOf(trained, rows), [tested]: fileOf(tested, fresh) });
  const { outPath } = await runAndExport(folder, 'reading', {
    data: { path: path(trained), target: 'y', interpret: true },
    split: { path: path(tested) },
    cv: false,
    steps: [{ type: 'OneHotEncoder' }],
    models: [{ type: 'Ridge' }],
  });
  const program = PRINT_TABLE.replace('script["read_table"](script["DATA"])', 'script["read_test_table"](sys.argv[2])');
  const printed = execFileSync(PYTHON, ['-c', program, outPath, path(tested)], {
    env: STRICT_ENVIRONMENT,
    encoding: 'utf8',
  });
  expect(JSON.parse(printed)).toEqual({
    share: shares,
    start: [27_000, 27_000],
    race: [24.5, 22.25],
    code: ['007', '012'],
    paid: ['yes', 'no'],
    flag: [1, 0],
    y: [1, 2],
  });
});

it.each([
  ['accents in text', ['caf\u00e9 noir', 'cafe\u0301 noir', 'tea'], { word: 'text' }],
  ['unusual spaces', ['a b', 'a\u00a0b', 'a\u202fb', '\u200ba b', 'a\u2009b\ufeff', 'c'], {}],
  ['line breaks', ['a\nb', 'a\r\nb', 'c'], {}],
])('spells %s as mlpipe does', async (_, words, types) => {
  const { folder, path } = project({
    'a.csv': csv(60, (draw, row) => ({ word: words[row % words.length], y: draw.normal() })),
  });
  await expectSameCells(folder, { path: path('a.csv'), target: 'y', task: 'regression', types });
});

it('the script reads periods, and sorts a year and a month’s name by the calendar', async () => {
  const NAMES = ['Jan', 'February', 'MAR', 'Apr', 'May', 'June', 'Jul', 'Aug', 'Sept', 'Oct', 'Nov', 'Dec'];
  const table = csv(60, (draw, row) => {
    const [year, month] = [1997 + (row % 5), row % 12];
    const periods = {
      quarter: row % 2 ? `${year} Q${1 + (row % 4)}` : `Q${1 + (row % 4)} ${year}`,
      named: `${year} ${NAMES[month]}`,
      short: `${NAMES[month].slice(0, 3)}-${String(year).slice(2)}`,
      week: `${year} W${String(1 + (row % 52)).padStart(2, '0')}`,
      numbered: `${year}-${String(month + 1).padStart(2, '0')}`,
    };
    return { ...periods, year, month: NAMES[month], y: draw.normal() };
  });
  const { folder, path } = project({ 'periods.csv': table });
  const types = Object.fromEntries(['quarter', 'named', 'short', 'week', 'numbered'].map((name) => [name, 'date']));
  const data = { path: path('periods.csv'), target: 'y', task: 'regression', types };
  const { run, outPath } = await expectSameCells(folder, data, { split: { order: ['year', 'month'], test_size: 7 } });
  const printTestRows = 'import runpy, sys; print(list(runpy.run_path(sys.argv[1])["split_rows"]()[1].index + 2))';
  const lines = execFileSync(PYTHON, ['-c', printTestRows, outPath], { env: STRICT_ENVIRONMENT, encoding: 'utf8' });
  expect(JSON.parse(lines)).toEqual([...(await run.rows()).test.lines]);
});
