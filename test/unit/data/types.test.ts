import { describe, expect, test } from 'vitest';

import { profileColumn } from '../../../core/table/profile';
import { cellsOf, contentOf, fileOf, read, readColumn, warningsOf } from './files';
import { openBatches } from '../../../core/table/read';

const count = (length, cell = String) => Array.from({ length }, (_, row) => cell(row));

describe('words among numbers', () => {
  test('a few are missing, and reported with their lines', async () => {
    const column = await readColumn(count(100).with(3, 'abc').with(70, 'inf'));
    expect(column.type).toBe('numeric');
    expect(column.cells.slice(2, 5)).toEqual([2, null, 4]);
    expect(column.warnings).toMatchObject([{ code: 'stray-words', column: 'x', lines: [5, 72] }]);
    expect(column.warnings[0].message).toContain('"abc" and "inf" on lines 5 and 72');
  });

  test("one word for 'unknown' is missing however often it comes", async () => {
    const column = await readColumn(count(100, (row) => (row % 3 ? `${row}.5` : 'unknown')));
    expect(column).toMatchObject({ type: 'numeric', warnings: [{ code: 'stray-words' }] });
  });

  test('many make labels that keep their text, with a warning, even when they come late', async () => {
    const column = await readColumn([...count(300, (row) => ['0', '1.0', '02'][row % 3]), ...count(60, () => '3+')]);
    expect(column).toMatchObject({ type: 'categorical', levels: ['0', '02', '1.0', '3+'] });
    expect(column.warnings).toMatchObject([{ code: 'mixed-column' }]);
    expect(column.warnings[0].lines[0]).toBe(302);
  });

  test('another currency is not taken for the same one', async () => {
    const column = await readColumn(['€9', ...count(50, (row) => `$${row}`)]);
    expect(column.cells.slice(0, 3)).toEqual([null, 0, 1]);
    expect(column.warnings).toMatchObject([{ lines: [2] }]);
  });

  test('percentages beside bare numbers are reported', async () => {
    expect((await readColumn(['5%', '0.5', '7%'])).warnings).toMatchObject([{ code: 'unit' }]);
  });
});

test.each([
  [['0001_01', '0002_01']],
  [['0x1F', '0x20']],
  [['1.2.10', '1.2.11']],
  [['10.0.0.1', '10.0.0.2']],
  [['1st', '2nd']],
  [['5A', '6A']],
  [['10-19', '20-29']],
  [['None', 'None']],
  [['2024-02-30', '2024-13-01']],
  [['No', 'Yes']],
])('%j stay as they are', async (cells) => {
  expect(await readColumn(cells)).toMatchObject({ type: 'categorical', cells, warnings: [] });
});

test('labels that differ only by case stay apart, and are reported with their lines', async () => {
  const column = await readColumn(['yes', 'no', 'Yes', 'yes', 'no']);
  expect(column.levels).toEqual(['Yes', 'no', 'yes']);
  expect(column.warnings).toMatchObject([{ code: 'similar-labels', lines: [4] }]);
});

test('words that hardly repeat are text', async () => {
  expect((await readColumn(count(60, (row) => `name ${row}`))).type).toBe('text');
  expect((await readColumn(count(600, (row) => `town ${row % 60}`))).type).toBe('categorical');
});

describe('ambiguity', () => {
  test('a lone 1,234 is reported with the key that settles it', async () => {
    const guessed = await readColumn(['1,234', '5']);
    expect(guessed.cells).toEqual([1234, 5]);
    expect(guessed.warnings[0].message).toMatch(/"1,234".*line 2.*data\.csv\.decimal/);
    expect(await readColumn(['1,234', '5'], { csv: { decimal: ',' } })).toMatchObject({
      cells: [1.234, 5],
      warnings: [],
    });
    expect((await readColumn(['1.234'], { delimiter: ';' })).warnings).toMatchObject([{ code: 'ambiguous-decimal' }]);
    expect(await readColumn(['1.234'])).toMatchObject({ cells: [1.234], warnings: [] });
  });

  test('another column, or a late row, settles the decimal mark', async () => {
    expect(contentOf(await read('a;b\n1.234;0,5\n'))[0][2]).toEqual([1234]);
    const late = await readColumn([...count(300, () => '1.234'), '1.234,5']);
    expect([late.cells[0], late.cells[300], late.warnings]).toEqual([1234, 1234.5, []]);
  });

  test('01/02/2024 is reported unless something settles it', async () => {
    expect((await readColumn(['01/02/2024'])).warnings[0].message).toContain('data.csv.date_order');
    const told = await readColumn(['01/02/2024'], { csv: { date_order: 'dmy' } });
    expect(told).toMatchObject({ cells: ['2024-02-01'], warnings: [] });
    expect(contentOf(await read('a,b\n01/02/2024,13/02/2024\n'))[0][2]).toEqual(['2024-02-01']);
  });
});

describe('told types', () => {
  test('numbers as categories have one spelling, but codes keep theirs', async () => {
    const column = await readColumn(['1.0', '1', '10', '2.50', '007', '12345678901234567891'], { type: 'categorical' });
    expect(column.levels).toEqual(['1', '2.5', '007', '10', '12345678901234567891']);
    expect((await readColumn(['1.0', 'TRUE'], { type: 'text' })).cells).toEqual(['1.0', 'TRUE']);
  });

  test('booleans can be numbers, and numbers dates', async () => {
    expect((await readColumn(['true', 'False'], { type: 'numeric' })).cells).toEqual([1, 0]);
    const { cells } = await readColumn(['20240131', '45322', '1706659200', '2024-01'], { type: 'date' });
    expect(cells).toEqual(['2024-01-31', '2024-01-31', '2024-01-31', '2024-01-01']);
  });

  test('words alone cannot be numbers', async () => {
    await expect(readColumn(['a', 'b'], { type: 'numeric' })).rejects.toThrow(/:2: Column "x".*data\.types/);
  });

  test('data.csv.missing replaces the usual list', async () => {
    const source = await read('land,n\nNA,-999\nZA,-999.0\n-999,NA\nZA,1\n', { csv: { missing: ['-999'] } });
    expect(contentOf(source).map((column) => column[2])).toEqual([
      ['NA', 'ZA', null, 'ZA'],
      [null, null, null, 1],
    ]);
  });
});

describe('a second file', () => {
  async function readLike(training, content) {
    const { table, format } = await read(training);
    const types = new Map(table.columns.map(({ name, type }) => [name, type]));
    return read(content, { types, like: { format, names: [...types.keys()], target: [...types.keys()].at(-1) } });
  }
  const cells = (source) => source.table.columns.map(cellsOf);

  test("takes the training file's decimal mark and date order where its own are open", async () => {
    const source = await readLike('a|d\n0,5|31/01/2024\n', 'a|d\n1.234|01/02/2024\n');
    expect([cells(source), warningsOf(source)]).toEqual([[[1234], ['2024-02-01']], []]);
  });

  test('but its own evidence comes first', async () => {
    expect(cells(await readLike('a;d\n0,5;31/01/2024\n', 'a,d\n1.234,01/13/2024\n'))).toEqual([
      [1.234],
      ['2024-01-13'],
    ]);
  });

  test('spells labels as the training file did', async () => {
    const training = 'v,b\n1.10,true\nbeta,false\nrc,true\n';
    expect(cells(await readLike(training, 'v,b\n1.10,1\n'))).toEqual([['1.10'], ['True']]);
  });

  test("takes the training file's names when it has no header, or spells them differently", async () => {
    expect(contentOf(await readLike('a,1,x\nb,2,y\na,3,x\n', 'b,7\n'))).toEqual([
      ['column_1', 'categorical', ['b']],
      ['column_2', 'numeric', [7]],
    ]);
    const respelt = await readLike('Unit Price,y\n1,2\n', 'unit_price,Y\n3,4\n');
    expect(respelt.table.columns.map(({ name }) => name)).toEqual(['Unit Price', 'y']);
  });
});

test('batches hold the same rows as one reading, and count strays across them', async () => {
  const rows = count(100_000, (row) => `${row % 40_000 === 7 ? 'oops' : row / 8},k${row % 3},"a ""${row}"""`);
  const types = new Map([['x', 'numeric']]);
  const reader = await openBatches(fileOf(`x,k,note\n${rows.join('\n')}`), { types });
  const batches = [];
  for (let batch; (batch = await reader.next());) batches.push(batch);
  await reader.close();
  expect(batches.length).toBeGreaterThan(1);
  const values = batches.flatMap(({ table }) => cellsOf(table.columns[0]));
  expect(values).toEqual(count(100_000, (row) => (row % 40_000 === 7 ? null : row / 8)));
  const { cells } = batches.at(-1);
  expect([0, 1, 2].map((column) => cells.text(cells.rows - 1, column))).toEqual(['12499.875', 'k0', 'a "99999"']);
  expect(reader.describe().notes).toMatchObject([{ code: 'stray-words', lines: [9, 40_009, 80_009] }]);
});

test('a profile counts and summarises', async () => {
  const [numbers, labels] = (await read('n,k\n2,b\n0,a\n-0,b\n,\n6,b\n,a\n')).table.columns.map(profileColumn);
  expect(numbers).toMatchObject({ missing: 1, distinct: 3, mean: 2, min: 0, max: 6, integer: true });
  expect(numbers.std).toBeCloseTo(Math.sqrt(8));
  expect(labels).toMatchObject({ missing: 0, distinct: 2, examples: ['b', 'a'], commonest: { label: 'b', count: 3 } });
});
