import { createHash } from 'node:crypto';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { contentOf, read, warningsOf } from './files';

const ROWS = [
  ['city', 'price', 'sold', 'day'],
  ['Zürich', '1234.5', 'True', '2024-01-31'],
  ['€ zone, east', '-0.25', 'False', '2023-12-01'],
  ['None', '', 'True', '2024-02-29'],
  ['Zürich', '20000', '', '2024-03-15'],
];
const CLEAN = [
  ['city', 'categorical', ['Zürich', '€ zone, east', 'None', 'Zürich']],
  ['price', 'numeric', [1234.5, -0.25, null, 20000]],
  ['sold', 'categorical', ['True', 'False', 'True', null]],
  ['day', 'date', ['2024-01-31', '2023-12-01', '2024-02-29', '2024-03-15']],
];

const linesOf = (rows = ROWS, delimiter = ',') =>
  rows.map((row) => row.map((cell) => (cell.includes(delimiter.trim() || '\t') ? `"${cell}"` : cell)).join(delimiter));
const csv = (rows = ROWS, delimiter = ',') => `${linesOf(rows, delimiter).join('\n')}\n`;
const withColumn = (at, cells) => ROWS.map((row, line) => (line ? row.with(at, cells[line - 1]) : row));
const inserted = (at, line) => linesOf().toSpliced(at, 0, line).join('\n');

describe('gives the clean table, without a warning, for', () => {
  test.each(
    Object.entries({
      'the clean file': csv(),
      'UTF-8 with a mark': `\ufeff${csv()}`,
      'UTF-16 with a mark': iconv.encode(csv(), 'utf-16le', { addBOM: true }),
      'big-endian UTF-16': iconv.encode(csv(), 'utf-16be', { addBOM: true }),
      'UTF-16 with no mark': iconv.encode(csv(), 'utf-16le'),
      'Windows-1252': iconv.encode(csv(), 'windows-1252'),
      'decomposed accents': csv().replace('ü', 'u\u0308'),
      'no-break spaces': csv().replace('€ zone', '\u00a0€\u00a0zone'),
      semicolons: csv(ROWS, ';'),
      tabs: csv(ROWS, '\t'),
      pipes: csv(ROWS, '|'),
      'a sep= line': `sep=;\r\n${csv(ROWS, ';')}`,
      CRLF: csv().replaceAll('\n', '\r\n'),
      CR: csv().replaceAll('\n', '\r'),
      'mixed line ends': csv().replace('\n', '\r\n').replace('31\n', '31\r'),
      'no last line end': csv().trimEnd(),
      'a DOS end mark': `${csv()}\x1a`,
      'quotes everywhere': ROWS.map((row) => `"${row.join('","')}"`).join('\n'),
      'padded cells': csv(ROWS, ' ,  '),
      'trailing separators': csv().replaceAll('\n', ',,\n'),
      'trailing separators on the rows alone': csv().replace(/(\d)\n/g, '$1,\n'),
      'a trailing separator on the header alone': csv().replace('\n', ',\n'),
      'an empty first column': csv().replace(/^(?=.)/gm, ','),
      'empty rows': `\n\n${inserted(2, '  \n,,,\n')}\n,,,\n\n`,
      'a title': `Sales\n\n${csv()}`,
      'a padded title': `Sales,,,\n,,,\n${csv()}`,
      'a title with commas': `Sales, by city, 2024\nDraft\n${csv()}`,
      'export details': `Exported,2024-05-01,,\nRows,4,,\n\n${csv()}`,
      comments: `# one, two, three, four\n# five\n${inserted(3, '# six')}`,
      'group names above the header': `Place,Sale,,\n${csv()}`,
      'the header again': inserted(3, linesOf()[0]),
      "pandas' index": csv(ROWS.map((row, line) => [line ? String(9 - line) : '', ...row])),
      'decimal commas': csv(withColumn(1, ['1234,5', '-0,25', '', '20000']), ';'),
      'quoted decimal commas': csv(withColumn(1, ['1234,5', '-0,25', '', '20000'])),
      'thousands commas': csv(withColumn(1, ['1,234.5', '-0.25', '', '20,000'])),
      'thousands points': csv(withColumn(1, ['1.234,5', '-0,25', '', '20.000']), ';'),
      'thousands spaces': csv(withColumn(1, ['1\u202f234,5', '−0,25', '', '20 000']), ';'),
      'Swiss thousands': csv(withColumn(1, ["1'234.5", '0.25-', '', '20’000'])),
      dollars: csv(withColumn(1, ['$1,234.50', '($0.25)', '', '$20,000'])),
      euros: csv(withColumn(1, ['1.234,50 €', '-0,25 €', '', '20.000 €']), ';'),
      percentages: csv(withColumn(1, ['1234.5%', '-0.25 %', '', '20000%'])),
      exponents: csv(withColumn(1, ['1.2345E+03', '-2.5e-1', '', '2e4'])),
      ...Object.fromEntries(
        ['NA', 'N/A', 'NaN', 'null', '#N/A', '?'].map((word) => [word, csv().replaceAll(',,', `,${word},`)]),
      ),
      'None among numbers': csv().replace('None,,', 'None,None,'),
      'booleans in any case': csv(withColumn(2, ['TRUE', 'false', 'true', ''])),
      'the day first': csv(withColumn(3, ['31/01/2024', '01/12/2023', '29/02/2024', '15/03/2024'])),
      'the month first': csv(withColumn(3, ['1/31/24', '12/1/23', '2/29/24', '3/15/24'])),
      'dotted dates': csv(withColumn(3, ['31.01.2024', '1.12.2023', '29.02.2024', '15.03.2024'])),
      'named months': csv(withColumn(3, ['31 Jan 2024', '01-Dec-23', 'February 29, 2024', 'Fri, 15th March 2024'])),
      'times and zones': csv(
        withColumn(3, [
          '2024-01-31T05:30:00+05:30',
          '2023/12/01 12:00 AM',
          '2024-02-28 19:00-0500',
          '2024-03-15T00:00:00.000Z',
        ]),
      ),
    }),
  )('%s', async (form, content) => {
    // Times in several zones are the same instants, but not the same hours as written.
    const source = await read(content, form === 'times and zones' ? { literal: true } : {});
    expect(contentOf(source)).toEqual(CLEAN);
    expect(warningsOf(source)).toEqual([]);
  });
});

describe('gives the clean table, and a warning, for', () => {
  test.each([
    ['units-row', inserted(1, ',EUR,,')],
    ['units-row', inserted(1, '-,$,-,')],
    ['units-row', inserted(1, '----,-,,---')],
    ['totals-row', `${csv()}Total,21234.25,,\n`],
    ['mixed-encoding', Buffer.from(Buffer.from(csv()).toString('latin1').replace('\xc3\xbc', '\xfc'), 'latin1')],
    ['row-names', csv(ROWS.map((row, line) => (line ? [String(line), ...row] : row)))],
  ])('%s', async (code, content) => {
    const source = await read(content);
    expect(contentOf(source)).toEqual(CLEAN);
    expect(warningsOf(source).map((note) => note.code)).toEqual([code]);
  });
});

const namesOf = async (content, options?) => (await read(content, options)).table.columns.map(({ name }) => name);

describe('the header', () => {
  test.each([
    ['1,2.5,a\n3,4.5,b\n', ['column_1', 'column_2', 'column_3']],
    ['p,x,s\ne,x,y\np,b,s\ne,x,s\n', ['column_1', 'column_2', 'column_3']],
    ['?,2,a\n3,4,b\n5,6,a\n', ['column_1', 'column_2', 'column_3']],
    ['5,,,\n3,4,5,1\n5,6,1,1\n', ['column_1', 'column_2', 'column_3', 'column_4']],
    ['1,5;2,5\n3,5;4,25\n', ['column_1', 'column_2']],
    ['colour,size\nred,big\nblue,big\n', ['colour', 'size']],
    ['Pets\ncolour,size\nred,big\nblue,big\n', ['colour', 'size']],
    ['land,2019,2020,2021\nPeru,5,7,2\nChad,1,8,3\n', ['land', '2019', '2020', '2021']],
    ['0,1,2,y\n0.5,0.1,3,1\n0.2,0.7,4,0\n', ['0', '1', '2', 'y']],
    ['0,1,2\n0.5,0.1,3\n0.2,0.7,4\n', ['0', '1', '2']],
    ['a,a,,a_2,a\n1,2,3,4,5\n', ['a', 'a_3', 'column_3', 'a_2', 'a_4']],
    [',mpg\nMazda,21\nFiat,32\n', ['column_1', 'mpg']],
    ['"two\nlines",__proto__,=1+1\n1,2,3\n', ['two\nlines', '__proto__', '=1+1']],
    ['# x,y\n1,2\n', ['x', 'y']],
    ['weight\n1,5\n2,25\n', ['weight']],
    ['tags,n\na|b|c,1\nd|e|f,2\n', ['tags', 'n']],
    ['a,b,c\nx,,\ny,1,2\nz,3,4\n', ['a', 'b', 'c']],
  ])('of %j is %j', async (content, names) => expect(await namesOf(content)).toEqual(names));

  test('is what data.csv says', async () => {
    expect(await namesOf('7,3\n1,2\n', { csv: { header: true } })).toEqual(['7', '3']);
    expect(await namesOf('a,b\nc,d\n', { csv: { header: false } })).toEqual(['column_1', 'column_2']);
    expect(await namesOf('a,b\nc,d\n1,2\n', { csv: { skip_rows: 1 } })).toEqual(['c', 'd']);
    expect(await namesOf(' a   b\n 1  2\n', { csv: { delimiter: ' ' } })).toEqual(['a', 'b']);
    expect(await namesOf(iconv.encode('имя,b\n1,2', 'cp1251'), { csv: { encoding: 'cp1251' } })).toEqual(['имя', 'b']);
  });
});

test('keeps quotes that break the rules but close on their line', async () => {
  const source = await read('a,b\n5" pipe,1\n"Jo "Big" Smith",2\n"Big" Jo,3\n"x, "y" z",4\n');
  expect(contentOf(source)[0][2]).toEqual(['5" pipe', 'Jo "Big" Smith', '"Big" Jo', 'x, "y" z']);
});

test('records the format, the line of each row and the hash', async () => {
  const content = 'Title\r\n\r\na;b\r\n"x\r\ny";1,5\r\n\r\nz;2\r\n';
  const { format, lines, hash, table } = await read(content);
  expect(format).toMatchObject({ delimiter: ';', encoding: 'utf-8', decimal: ',', header: true, skip_rows: 2 });
  expect([...lines]).toEqual([4, 7]);
  expect(hash).toBe(createHash('sha256').update(content).digest('hex'));
  for (const array of [lines, table.columns[0].codes, table.columns[1].values]) {
    expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

test('notices Windows-1252 that first shows far into the file', async () => {
  const source = await read(iconv.encode(`a,b\n${'plain text,1\n'.repeat(50_000)}€5 note,2\n`, 'windows-1252'));
  expect(source.table.columns[0].levels).toEqual(['plain text', '€5 note']);
  expect(source.format.encoding).toBe('windows-1252');
});
