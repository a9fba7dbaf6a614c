import { readFileSync } from 'node:fs';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { datasetOf, featuresOnLines, loadAllRows } from '../../../core/experiment/dataset/run-data';
import { runPipeline } from '../../../core/experiment/training/run';
import { openBatches, readTable } from '../../../core/table/read';
import { columnLetters } from '../../../core/table/xlsx/sheet-cells';
import { cellsOf, contentOf, fileOf, read } from './files';

let made = 0;
const textOf = (rows) => rows.map((row) => rows[0].map((_, at) => row[at] ?? '').join()).join('\n');
const csvOf = (rows) => fileOf(textOf(rows));

/** A cell `{ formula: 3 }` is a formula whose saved value is 3. */
function workbookOf(rows, { before = '', merges = [] as string[], parts = {} } = {}) {
  const cellOf = (cell, r) => {
    if (typeof cell === 'string') return `<c r="${r}" t="inlineStr"><is><t>${cell}</t></is></c>`;
    return `<c r="${r}">${typeof cell === 'number' ? '' : '<f>A1</f>'}<v>${cell.formula ?? cell}</v></c>`;
  };
  const rowOf = (row, at) =>
    Object.entries(row).map(([column, cell]) =>
      cell === '' ? '' : cellOf(cell, `${columnLetters(+column)}${at + 1}`),
    );
  const cells = rows.map((row, at) => `<row>${rowOf(row, at).join('')}</row>`).join('');
  const after = `<mergeCells>${merges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>`;
  const texts = {
    'xl/worksheets/sheet1.xml': `<worksheet>${before}<sheetData>${cells}</sheetData>${after}</worksheet>`,
    ...parts,
  };
  const original = unzipSync(readFileSync(new URL('fixtures/formats/orders.xlsx', import.meta.url)));
  const replaced = Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, strToU8(text)]));
  return fileOf(zipSync({ ...original, ...replaced }, { level: 1 }), `book-${++made}.xlsx`);
}

const namesOf = ({ table }) => table.columns.map(({ name }) => name);
const codesOf = ({ notes }) => notes.map(({ code }) => code);

const HEADER = ['shop', 'region', 'units', 'sales'];
const EAST = [
  ['A', 'East', 3, 120.5],
  ['B', 'East', 9, 410],
  ['C', 'East', 4, 95.25],
  ['D', 'East', 8, 300],
];
const WEST = [
  ['E', 'West', 12, 505],
  ['F', 'West', 1, 44.5],
  ['G', 'West', 6, 270],
  ['H', 'West', 5, 180.75],
];
const DATA = [...EAST, ...WEST];
const TOTAL = ['Total', '', 48, 1926];

describe.each([
  ['text', csvOf],
  ['a workbook', workbookOf],
])('in %s', (_, fileWith) => {
  it.each([
    ['a total in another language', 'totals-row', [...DATA, ['Итого', '', 48, 1926]]],
    ['a total with no label', 'totals-row', [...DATA, ['', '', 48, 1926]]],
    ['a total labelled among numbers', 'totals-row', [...DATA, ['', '', 'Sum:', 1926]]],
    ['a total above the rows', 'totals-row', [TOTAL, ...DATA]],
    ['several statistics', 'totals-row', [...DATA, TOTAL, ['Average', '', 6, 240.75], ['Max', '', 12, 505]]],
    ['a weighted margin', 'totals-row', [...DATA, ['All', '', 6.2, 251.3]]],
    [
      'subtotals',
      'totals-row',
      [...EAST, ['', 'East Total', 24, 925.75], ...WEST, ['', 'West Total', 24, 1000.25], TOTAL],
    ],
    ['filled-down formulas', 'filled-down-rows', [...DATA, ...Array(30).fill(['', '', '', 0])]],
    [
      'formulas beside keys that were filled in ahead',
      'filled-down-rows',
      [...DATA, ...[9, 10, 11, 12].map((number) => [`No. ${number}`, '', '', 0])],
    ],
    [
      'notes of any wording under a footnote',
      'footnotes',
      [...DATA, ['', 'checked by the manager'], ['Signed', 'J. Smith'], ['Draft', 'B']],
    ],
    ['footnotes', 'footnotes', [...DATA, ['', 'checked by the manager'], ['', '', 'till broke', 'in May']]],
  ])('leaves out %s, unless told to keep every row', async (_, code, rows) => {
    const path = fileWith([HEADER, ...rows]);
    const source = await readTable(path);
    expect(contentOf(source)).toEqual(contentOf(await read(textOf([HEADER, ...DATA]))));
    expect(source.notes).toMatchObject([{ code, message: expect.stringContaining('data.csv.keep_rows') }]);
    expect((await readTable(path, { csv: { keep_rows: true } })).table.rows).toBe(rows.length);
  });

  it.each([
    ['a firm called Total', [...DATA, ['Total', 'West', 7, 260]]],
    ['a person called Max', [...DATA, ['Max', 'West', 12, 505]]],
    ['the grade Average', DATA.map((row, at) => row.with(1, at % 3 === 1 ? 'Average' : 'Good'))],
    ['a large last row', [...DATA, ['I', 'West', 70, 2600]]],
    ['last rows with gaps', [...DATA, ['I', 'West'], ['Democratic Republic of the Congo'], ['J', '', 'not counted']]],
    ['rows with keys that lack one value', [...DATA, ...[9, 10, 11].map((number) => [`No. ${number}`, 'West', '', 0])]],
    ['rows that have only a usual value', [...DATA, ...Array(4).fill(['', 'West'])]],
  ])('keeps %s', async (_, rows) => {
    expect((await readTable(fileWith([HEADER, ...rows]))).table.rows).toBe(rows.length);
  });

  it('leaves out notes that an empty line sets apart', async () => {
    const source = await readTable(fileWith([HEADER, ...DATA, [], ['Signed', 'J. Smith']]));
    expect([source.table.rows, source.format.skipped_lines]).toEqual([8, [11]]);
  });

  it('keeps a last row with gaps where an empty line follows every row', async () => {
    const spaced = [HEADER, ...DATA, ['I', 'West']].flatMap((row) => [row, []]);
    expect((await readTable(fileWith(spaced))).table.rows).toBe(9);
  });

  const BODY = DATA.map(([shop, , units, sales]: [string, string, number, number]) => [
    shop,
    units,
    sales,
    units + 0.5,
    sales + 1,
  ]);
  it.each([
    [
      'merged groups',
      'plot,Spring,,Autumn,|,rain,heat,rain,heat',
      'plot,Spring rain,Spring heat,Autumn rain,Autumn heat',
    ],
    ['groups over years', 'plot,rain,,heat,|,2022,2023,2022,2023', 'plot,rain 2022,rain 2023,heat 2022,heat 2023'],
    ['three levels', 'plot,Wet,,,|,a,,b,|,x,y,x,y', 'plot,Wet a x,Wet a y,Wet b x,Wet b y'],
    [
      'years between two levels',
      ',A,A,A,A|,2022,2022,2023,2023|,lo,hi,lo,hi',
      'column_1,A 2022 lo,A 2022 hi,A 2023 lo,A 2023 hi',
    ],
    ["pandas' groups", ',a,a,b,b|,min,max,min,max|city,,,,', 'city,a min,a max,b min,b max'],
    ["pandas' pivot", 'year,2022,2022,2023,2023|kind,x,y,x,y|city,,,,', 'city,2022 x,2022 y,2023 x,2023 y'],
    ['SurveyMonkey', 'ID,Age?,Rank,,Pay?|,Response,Tea,Milk,Open-Ended Response', 'ID,Age?,Rank Tea,Rank Milk,Pay?'],
    ['Qualtrics', `ID,Q1,Q2,Q3,Q4|Who,1,2,3,4|${Array(5).fill('{"ImportId":"Q"}')}`, 'ID,Q1,Q2,Q3,Q4'],
  ])('names the columns under %s, in training and in one new row', async (_, header, expected) => {
    const top = header.split('|').map((line) => line.split(','));
    const source = await readTable(fileWith([...top, ...BODY]));
    expect([namesOf(source).join(), source.table.rows]).toEqual([expected, 8]);
    const like = { format: source.format, names: namesOf(source) };
    const fresh = await readTable(fileWith([...top, BODY[0]]), { like });
    expect([namesOf(fresh).join(), [...fresh.lines]]).toEqual([expected, [top.length + 1]]);
  });

  it('leaves totals out of new data as it did in training, and keeps the line of each row', async () => {
    const path = fileWith([HEADER, TOTAL, ...DATA]);
    const like = { format: (await readTable(path)).format, names: HEADER, target: 'sales' };
    const batches = await openBatches(path, { types: new Map(), like });
    expect([...(await batches.next())!.lines]).toEqual([3, 4, 5, 6, 7, 8, 9, 10]);
    expect(codesOf(batches.describe())).toEqual(['totals-row']);
    await batches.close();
  });
});

it("finds a total in pandas' index, and footnotes that are shorter than a row", async () => {
  const rows = DATA.map(([, , units, sales], at) => [at, units, sales]);
  const source = await read(
    `${textOf([['', 'units', 'sales'], ...rows, ['mean', 6, 240.75]])}\n\nnot yet audited\nSource: tills\n`,
  );
  expect([source.table.rows, source.format.skipped_lines]).toEqual([8, [10, 12, 13]]);
});

describe('a workbook', () => {
  it('loses the totals row that its table declares, whatever that holds', async () => {
    const parts = {
      'xl/worksheets/_rels/sheet1.xml.rels':
        '<Relationships><Relationship Id="a" Type="x/table" Target="../tables/table1.xml"/></Relationships>',
      'xl/tables/table1.xml': '<table ref="A1:D10" totalsRowCount="1"/>',
    };
    const source = await readTable(workbookOf([HEADER, ...DATA, ['', '', 8, 505]], { parts }));
    expect([source.table.rows, source.format.skipped_lines]).toEqual([8, [10]]);
  });

  it('loses a single row of nothing but formulas', async () => {
    const source = await readTable(workbookOf([HEADER, ...DATA, ['', '', { formula: 4 }, { formula: 300 }]]));
    expect([source.table.rows, codesOf(source)]).toEqual([8, ['filled-down-rows']]);
  });

  it('gives a merged cell to each of its rows, however vast the ranges and the dimension', async () => {
    const rows = DATA.map((row, at) => (at % 4 ? row.with(1, '') : row));
    const merges = ['B2:B5', 'B6:B1048576', 'F1:XFD1048576'];
    const source = await readTable(
      workbookOf([HEADER, ...rows], { merges, before: '<dimension ref="A1:XFD1048576"/>' }),
    );
    expect(cellsOf(source.table.columns[1])).toEqual(DATA.map((row) => row[1]));
  });

  it('joins a level of merged years into the names', async () => {
    const top = [['', 'A'], ['', 2022, '', 2023], ['', 'lo', 'hi', 'lo', 'hi'], []];
    const rows = DATA.map(([shop, , units, sales]) => [shop, units, sales, units, sales]);
    const source = await readTable(workbookOf([...top, ...rows], { merges: ['B1:E1', 'B2:C2', 'D2:E2'] }));
    expect(namesOf(source).slice(1)).toEqual(['A 2022 lo', 'A 2022 hi', 'A 2023 lo', 'A 2023 hi']);
    expect(source.table.rows).toBe(8);
  });

  it('leaves out cells at the far edge of the sheet', async () => {
    const source = await readTable(workbookOf([HEADER, ...DATA].map((row) => ({ ...row, 16_383: 1 }))));
    expect([namesOf(source), codesOf(source)]).toEqual([HEADER, ['beside-table']]);
  });

  it('is refused by a count of its rows, if it is vast and sparse', async () => {
    const header = Array.from({ length: 16_384 }, (_, at) => `c${at}`);
    await expect(readTable(workbookOf([header, ...Array(62_000).fill([1])]))).rejects.toThrow(
      'about 62,001 rows of 16,384 columns',
    );
  });

  it('is refused early, if it is under the limit on cells but nearly empty', async () => {
    const header = Array.from({ length: 9_000 }, (_, at) => `c${at}`);
    await expect(readTable(workbookOf([header, ...Array(90_000).fill([1])]))).rejects.toThrow(
      /The sheet "\w+" has about 90,00\d rows of 9,000 columns, and over 99% of the cells in the first 1,1\d\d are empty.*delete the columns/,
    );
  });

  it('is refused likewise as JSON Lines with thousands of keys, but read while it is small', async () => {
    const linesOf = (rows) => Array.from({ length: rows }, (_, row) => `{"c${row % 9_000}":1}`).join('\n');
    await expect(readTable(fileOf(linesOf(90_000), 'keys.jsonl'))).rejects.toThrow(
      /about 90,0\d\d rows of 9,000 columns.* first 1,1\d\d are empty.*the same few keys/,
    );
    expect((await readTable(fileOf(linesOf(500), 'few-keys.jsonl'))).table.rows).toBe(500);
  });
});

describe('what was made before', () => {
  const runOn = (path, data) => {
    const pipeline = {
      data: { path, task: 'regression', ...data },
      models: [{ type: 'DummyRegressor' }],
      steps: [{ type: 'OrdinalEncoder' }],
      cv: false,
    };
    return runPipeline({ path: `${path}.mlpipe.json`, text: JSON.stringify(pipeline) }, { threads: 1 });
  };
  /** As if the reader of the time had needed no setting to read the file so. */
  const withoutSettings = (run) =>
    Object.create(run, { pipeline: { value: { ...run.pipeline, data: { ...run.pipeline.data, csv: undefined } } } });
  const stacked = () =>
    csvOf([
      ['shop', 'Spring', '', 'y'],
      ['', 'rain', 'heat', ''],
      ...DATA.map(([shop, , a, b]: [string, string, number, number]) => [shop, a, b, a + b]),
    ]);

  it('a pipeline that names the columns of one header row finds them', async () => {
    expect((await runOn(stacked(), { target: 'column_3' })).record.data.features).toEqual(['shop', 'Spring', 'y']);
    expect((await runOn(stacked(), { target: 'y' })).record.data.features).toEqual([
      'shop',
      'Spring rain',
      'Spring heat',
    ]);
  });

  it('a run keeps those names', async () => {
    const run = withoutSettings(await runOn(stacked(), { target: 'y', csv: { header_rows: 1 } }));
    for (const { train } of [await datasetOf(run, {}), await loadAllRows(run, {})])
      expect(namesOf({ table: train.features })).toEqual(['shop', 'Spring', 'column_3']);
  });

  it('a run that learned from a total says that its rows cannot be had', async () => {
    const path = csvOf([HEADER, ...DATA, ['', '', 48, 1926]]);
    const run = withoutSettings(
      await runOn(path, { target: 'sales', drop: ['shop', 'region'], csv: { keep_rows: true } }),
    );
    const access = { trusted: false, readTable };
    for (const use of [
      () => datasetOf(run, {}),
      () => loadAllRows(run, {}),
      () => featuresOnLines(run, 'test', [10], access),
    ])
      await expect(use()).rejects.toThrow('is no longer read as it was');
  });
});
