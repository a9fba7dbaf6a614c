import { describe, expect, it } from 'vitest';
import { readingAsInRun } from '../../../core/experiment/dataset/run-data';
import { readTable } from '../../../core/table/read';
import { experiment } from '../../support/project';
import { cellsOf, warningsOf } from './files';
import { columnFile, realDate } from './one-column';

async function read(kind, cells, name = 'x', options = {}) {
  const source = await readTable(columnFile(kind, cells, name), options);
  const column = source.table.columns[1];
  return { type: column.type, cells: cellsOf(column), warnings: warningsOf(source).map(({ code }) => code) };
}
const range = (first, last, step = 1) =>
  Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, at) => first + at * step);
const two = (number) => String(number % 100).padStart(2, '0');

describe('years of two digits', () => {
  it.each([
    ['date_of_birth', range(1940, 2001), true],
    ['DOB', range(1928, 1965, 6), true],
    ['born', range(1925, 2023), true],
    ['birthDate', range(2015, 2029), false],
    ['hired', range(1955, 1990), true],
    ['day', range(1920, 1990), true],
    ['day', range(2020, 2045), false],
    ['day', [1970, 1975, 2024], false],
    ['card_expiry', range(2027, 2035), false],
    ['MaturityDate', range(2040, 2075), true],
    ['due', [2030, 2045, 2055], false],
  ])('%s, case %#', async (name, years, warns) => {
    for (const written of [(year) => `23/11/${two(year)}`, (year) => `23-Nov-${two(year)}`]) {
      const { cells, warnings } = await read('csv', years.map(written), name);
      expect(cells).toEqual(years.map((year) => `${year}-11-23`));
      expect(warnings).toEqual(warns ? ['two-digit-year'] : []);
    }
  });
});

describe('ticked options', () => {
  it.each([
    ['csv', '1|2|3|1,3|2,4|1,2|4'],
    ['csv', '1,2|1,3|2,3|3,4'],
    ['csv', '1|3|10|1,10|2,10|2,3|9'],
    ['csv', `${'1|2|1,3|'.repeat(20)}1,2,3|2,3`],
    ['csv', `${'1|2|3|'.repeat(20)}1;3|2;3`],
    ['csv', '3,1|1,2|2,1|4,2|2,3|1,4|3'],
    [';', '1|2|1,2|1,3|1,4|2,3|2,4|3,4'],
    ['xlsx', '1|2|1,2|1,3|1,4|2,3|2,4|3,4'],
    ['xlsx', '1|2|3|1,2|1,3|2,3'],
    ['jsonl', '1|2|1,2|1,3|1,4|2,3|2,4|3,4'],
  ])('are labels in %s, case %#', async (kind, written) => {
    const cells = written.split('|');
    expect(await read(kind, cells)).toEqual({ type: 'categorical', cells, warnings: ['ticked-options'] });
  });

  it.each([
    '1|1,5|2,5|3,5|4,5|5',
    '1|1,3|1,7|2|2,3|2,7|3',
    '1,2|1,3|1,4|1,5|1,6|1,7|1,8',
    '1,2|2,2|3,4|2,3|1,3|1,4',
    '1,0|1,2|1,3|2,3|2,4|3,4',
    '5,1|4,9|4,7|4,6|5,4|6,3|7,1',
  ])('but %s are decimals', async (written) => {
    const cells = written.split('|');
    for (const kind of ['csv', ';'])
      expect((await read(kind, cells)).cells).toEqual(cells.map((cell) => Number(cell.replace(',', '.'))));
  });

  it('stay numbers when told so, and with a warning in a pipeline that was written for numbers', async () => {
    const cells = ['1,2', '1,3', '2,3', '3'];
    const numbers = { type: 'numeric', cells: [1.2, 1.3, 2.3, 3], warnings: [] };
    expect(await read(';', cells, 'x', { csv: { decimal: ',' } })).toEqual(numbers);
    expect(await read(';', cells, 'x', { types: new Map([['x', 'numeric']]) })).toEqual(numbers);
    const literal = await read('csv', cells, 'x', { literal: true });
    expect([literal.cells, literal.warnings]).toEqual([numbers.cells, expect.arrayContaining(['ticked-options'])]);
  });
});

describe('days and months that a spreadsheet exchanged', () => {
  const days = [1, 2].flatMap((month) => range(1, 28).map((day) => [month, day]));
  const meant = days.map(([month, day]) => `2024-${two(month)}-${two(day)}`);
  const opened = (real, text) =>
    days.map(([month, day]) => (day <= 12 ? real(`2024-${two(day)}-${two(month)}`, month, day) : text(month, day)));
  const dayFirst = (month, day) => `${day}/${two(month)}/2024`;

  it.each([
    ['xlsx', opened(realDate, dayFirst)],
    ['xlsx', opened(realDate, (month, day) => `${month}/${day}/24`)],
    ['csv', opened((day) => `${day} 00:00:00`, dayFirst)],
  ])('are changed back in %s, case %#', async (kind, cells) => {
    expect(await read(kind, cells)).toEqual({ type: 'date', cells: meant, warnings: ['swapped-dates'] });
  });

  it('need no change where the spreadsheet wrote them in its own order again', async () => {
    const cells = opened((_, month, day) => `${day}/${month}/2024`, dayFirst);
    expect((await read('csv', cells)).cells).toEqual(meant);
  });

  it('are not found in dates of two styles', async () => {
    const mixed = days.map(([month, day], row) => (row % 2 && day > 12 ? dayFirst(month, day) : realDate(meant[row])));
    expect(await read('xlsx', mixed)).toEqual({ type: 'date', cells: meant, warnings: [] });
    const firsts = range(1, 12).map((month) => `2024-${two(month)}-01`);
    expect((await read('csv', [...firsts, '15/06/2024', '20/09/2024'])).cells.slice(0, 12)).toEqual(firsts);
  });
});

describe('whole numbers beyond 2^53', () => {
  const keys = (count, rows) => range(0, rows - 1).map((row) => 2n ** 53n + BigInt(row % count));

  it.each(['csv', 'jsonl'])('stay apart in %s', async (kind) => {
    expect(await read(kind, keys(2, 8))).toMatchObject({ type: 'categorical', cells: keys(2, 8).map(String) });
    expect(await read(kind, keys(30, 30))).toMatchObject({ type: 'text', cells: keys(30, 30).map(String) });
  });

  it('are numbers where they are amounts or times', async () => {
    const amounts = range(1, 9).map((times) => 1234567890123456789n * BigInt(times));
    expect((await read('csv', amounts)).cells).toEqual(amounts.map(Number));
    expect((await read('csv', amounts, 'user_id')).cells).toEqual(amounts.map(String));
    expect((await read('csv', keys(2, 8), 'timestamp')).type).toBe('numeric');
  });

  it('are the classes and the groups of a pipeline that lists its models', async () => {
    const rows = range(0, 59).map((row) => `${row % 7},${keys(12, 60)[row]},${keys(5, 60)[row]}`);
    const settings = { split: { group: 'g', test_size: 0.25 }, cv: false };
    const { record } = await experiment(`a,g,y\n${rows.join('\n')}`, settings).run();
    expect(record.classes).toEqual(keys(5, 5).map(String));
    // Three of the twelve groups, of five rows each.
    expect(record.rows.test).toBe(15);
  });
});

it('a run that was trained without a correction reads its own file without it', async () => {
  const asInRun = async (cells, name) => {
    const read = readingAsInRun({ data: { format: {} } } as never, readTable);
    return cellsOf((await read(columnFile('csv', cells, name))).table.columns[1]);
  };
  expect(await asInRun(['23/11/40', '23/11/91'], 'dob')).toEqual(['2040-11-23', '1991-11-23']);
  expect(await asInRun(['1,2', '1,3', '2,3', '3'], 'x')).toEqual([1.2, 1.3, 2.3, 3]);
});
