import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { describe, expect, it } from 'vitest';
import { datasetOf, loadAllRows } from '../../../core/experiment/dataset/run-data';
import { createPipeline } from '../../../core/experiment/guide/setup';
import { arrowFieldsOf, pandasNotesOf } from '../../../core/table/parquet/annotations';
import { periodOf } from '../../../core/table/parquet/periods';
import { openBatches, readTable } from '../../../core/table/read';
import { predictToFile } from '../../../core/views/predict/output';
import { loadPredictor } from '../../../core/views/predict/predictor';
import { project } from '../../support/project';
import { cellsOf, fileOf } from './files';

// make-parquet.py writes these.
const fixture = (name) => fileURLToPath(new URL(`fixtures/parquet/${name}.parquet`, import.meta.url));
const columnsOf = ({ table }) => Object.fromEntries(table.columns.map((column) => [column.name, cellsOf(column)]));
const x = [0.5, 1.5, 2.5, 3.5];

it('a period is the date on which pandas starts it, at every frequency', async () => {
  const expected = JSON.parse(readFileSync(new URL('fixtures/parquet/periods.json', import.meta.url), 'utf8'));
  const dates = (await readTable(fixture('periods'))).table.columns.filter(({ type }) => type === 'date');
  const found = dates.map(({ name, values }) => [
    name,
    Array.from(values, (time) => (Number.isNaN(time) ? null : time)),
  ]);
  expect(Object.fromEntries(found)).toEqual(expected);
  expect(['A-JUN', '15T', 'H', 'other'].map((name) => periodOf(name)?.frequency)).toEqual([
    'Y-JUN',
    'min',
    'h',
    undefined,
  ]);
});

it.each([
  ['index-dates', { x, index: ['2024-01-01', '2024-01-02', '2024-01-03', '2024-01-04'] }],
  ['index-months', { x, index: ['2024-01-01', '2024-02-01', '2024-03-01', '2024-04-01'] }],
  ['index-range', { x, order: [30, 25, 20, 15] }],
  ['index-levels', { x, level_0: ['a', 'a', 'b', 'b'], level_1: [1, 2, 1, 2] }],
  ['index-namesake', { x, x_index: [7, 5, 9, 6] }],
  [
    'pandas',
    {
      x,
      band: ['[0, 0.5)', null, '[0.5, 2)', '[0, 0.5)'],
      grade: ['1.5', '2', null, '2'],
      took: [1e-6, 9000, null, -250e-6],
    },
  ],
  [
    'polars',
    {
      x,
      at: ['01', '04', '07', '12'].map((month) => `2024-${month}-01 10:00:00`),
      took: [3600, 7200, 10_800, 108_000],
    },
  ],
  [
    'duckdb',
    {
      x: [0, 1, 2, 3],
      took: [5400, 91_800, 178_200, 264_600],
      id: [1, 2, 3, 4].map((last) => `900719925474099300${last}`),
      price: [0, -0.05, -0.1, -0.15],
    },
  ],
])('%s means what its writer meant, whole and as new data', async (name, expected) => {
  const source = await readTable(fixture(name));
  expect(columnsOf(source)).toEqual(expected);
  const types = new Map(source.table.columns.map((column) => [column.name, column.type]));
  const batches = await openBatches(source.path, { types, like: { format: source.format, names: [...types.keys()] } });
  expect(columnsOf(await batches.next().finally(() => batches.close()))).toEqual(expected);
});

it('a page with a wrong checksum is refused', async () => {
  const bytes = readFileSync(fixture('checksums'));
  expect(columnsOf(await readTable(fixture('checksums')))).toEqual({ word: ['first', 'second'] });
  bytes.write('F', bytes.indexOf('first'));
  await expect(readTable(fileOf(bytes, 'changed.parquet'))).rejects.toThrow(/damaged.*checksum/);
});

describe('a run', () => {
  const train = async (name, more = {}, options = {}) => {
    const pipeline = { models: [{ type: 'Ridge' }], cv: false, ...more };
    const folder = project({
      'a.mlpipe.json': { ...pipeline, data: { path: fixture(name), target: 'y', ...more['data'] } },
    });
    return { folder, run: await folder.run(undefined, { threads: 1, ...options }) };
  };
  const typed = { data: { id: 'id', interpret: true } };

  it('takes an index as a feature only when asked, and periods as dates only if it can use them', async () => {
    const features = async (more) => (await train('walks-typed', more)).run.record.data.features;
    expect(await features(typed)).toEqual(['a', 'b', 'month', 'took']);
    const steps = [{ type: 'DateParts' }];
    expect(await features({ data: { id: 'id', types: { index: 'date' } }, steps })).toContain('index');
  });

  it('is guided to keep a date index in order', async () => {
    const { path } = project({ 'walks.parquet': readFileSync(fixture('walks')) });
    const { text } = await createPipeline({ path: path('walks.parquet'), target: 'y' }, { effort: 'quick' });
    expect(text).toContain('"order": "index"');
  });

  it('that was made without the annotations goes on without them', async () => {
    const unannotated = (path, options) => readTable(path, { ...options, unannotated: true });
    const more = { data: { drop: ['id'], interpret: true }, steps: [{ type: 'DateParts' }] };
    const { run } = await train('walks-typed', more, { readTable: unannotated });
    const stored = columnsOf(await unannotated(fixture('walks-typed'), {}));
    expect([stored.month[0], stored.took[0] % 60_000, stored.index]).toEqual([600, 0, undefined]);
    for (const { train } of [await datasetOf(run, {}), await loadAllRows(run, {})])
      expect(columnsOf(train.source)).toMatchObject({ month: stored.month, took: stored.took });
    const { types, like } = await loadPredictor(run, undefined, true);
    expect(columnsOf(await readTable(fixture('walks-typed'), { types, like })).took).toEqual(stored.took);
  });

  it('copies a Parquet file’s columns as they are, and submits long IDs exactly', async () => {
    const { folder, run } = await train('walks-typed', typed);
    const predictor = await loadPredictor(run, undefined, true);
    const written = async (name, submission?) => {
      await predictToFile(predictor, fixture('walks-typed'), folder.path(name), { submission, threads: 1 });
      return folder.path(name);
    };
    const [before, after, submitted] = [
      fixture('walks-typed'),
      await written('a.parquet'),
      await written('b.parquet', {}),
    ].map((path) => new Uint8Array(readFileSync(path)).buffer);
    const rows = await parquetReadObjects({ file: after });
    expect(rows.map(({ prediction, ...row }) => row)).toEqual(await parquetReadObjects({ file: before }));
    const notesOf = (file) => [
      arrowFieldsOf(parquetMetadata(file))
        .slice(0, 8)
        .map(({ type }) => type),
      pandasNotesOf(parquetMetadata(file)).index_columns,
    ];
    expect(notesOf(after)).toEqual(notesOf(before));
    expect(Object.keys((await parquetReadObjects({ file: submitted }))[0])).toEqual(['id', 'y']);
    const lines = readFileSync(await written('c.csv', {}), 'utf8').split('\n');
    expect(lines[200]).toBe(`9007199254740993199,${rows[199].prediction}`);
  });
});
