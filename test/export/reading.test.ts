import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { readOptionsOf } from '../../core/experiment/pipeline/read-options';
import { readTable } from '../../core/table/read';
import { cellText, isCoded } from '../../core/table/table';
import { csv, project } from '../support/project';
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
