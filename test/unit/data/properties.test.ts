import fc from 'fast-check';
import iconv from 'iconv-lite';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { Dictionary } from '../../../core/table/cells/dictionary';
import { Scanner } from '../../../core/table/csv/scanner';
import { Splitter } from '../../../core/table/csv/splitter';
import { TextWindow } from '../../../core/table/csv/text-window';
import { sortLabels } from '../../../core/table/table';
import { contentOf, fileOf, read } from './files';

const seed = 20_240_131;
const delimiters = fc.constantFrom(',', ';', '\t', '|');
const newlines = fc.constantFrom('\n', '\r\n', '\r');
const awkward = fc.string({ unit: fc.constantFrom(...'ab1 ,;|\t"\'\né€😀'), maxLength: 8 });
const tableOf = (cell) =>
  fc
    .integer({ min: 2, max: 5 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1 }));

test('the splitter finds the cells that papaparse finds, wherever the chunks end', async () => {
  const chunkBytes = fc.integer({ min: 4, max: 64 });
  const encodings = fc.constantFrom('utf-8', 'utf-16le');
  const property = fc.asyncProperty(
    fc.record({
      rows: tableOf(awkward),
      delimiter: delimiters,
      newline: newlines,
      quotes: fc.boolean(),
      chunkBytes,
      encoding: encodings,
    }),
    async ({ rows, delimiter, newline, quotes, chunkBytes, encoding }) => {
      const text = Papa.unparse(rows, { delimiter, newline, quotes });
      const expected = Papa.parse(text, { delimiter, newline, transform: (cell) => cell.trim() }).data.filter((row) =>
        row.some(Boolean),
      );

      const window = await TextWindow.open(fileOf(iconv.encode(text, encoding, { addBOM: true })), {}, chunkBytes);
      const width = rows[0].length;
      const splitter = new Splitter(window, { delimiter, width, required: width, firstLine: 1 });
      const found = [];
      for (let block; (block = await splitter.nextBlock());) {
        const cell = (at) => block.bytes.toString('utf8', block.starts[at], block.ends[at]);
        for (let row = 0; row < block.rows; row++) found.push(rows[0].map((_, column) => cell(row * width + column)));
      }
      await window.close();
      expect(found).toEqual(expected);
    },
  );
  await fc.assert(property, { seed, numRuns: 300 });
});

const scanner = new Scanner(100);

function parseBytes(text) {
  // A digit follows the cell, as one may where a row was rewritten in place.
  scanner.bytes.write(`${text}7`);
  scanner.starts[0] = 0;
  scanner.ends[0] = text.length;
  const { plain, others } = scanner.parseColumn(0, 1, 1, '.');
  return others.length === 0 ? plain[0] : undefined;
}

test('numbers from bytes are rounded as the language rounds them', () => {
  const digits = (maxLength) =>
    fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength, size: 'max' });
  const texts = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.tuple(digits(12), digits(16)).map((parts) => parts.join('.')),
    fc.tuple(digits(24), fc.integer({ min: -30, max: 30 })).map((parts) => `-${parts.join('e')}`),
    // Exactly between two doubles, and a hair to either side.
    fc
      .tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.constantFrom('.5', '.4999999', '.5000001'))
      .map((parts) => parts.join('')),
  );
  fc.assert(
    fc.property(texts, (text) => Object.is(parseBytes(text), Number(text))),
    { seed, numRuns: 30_000 },
  );
});

test('bytes are a number exactly when their text is one', () => {
  const texts = fc.string({ unit: fc.constantFrom(...'0129.e-+E_'), minLength: 1, maxLength: 10 });
  const expected = (text) => (Number.isFinite(Number(text)) ? Number(text) : undefined);
  fc.assert(
    fc.property(texts, (text) => Object.is(parseBytes(text), expected(text))),
    { seed, numRuns: 10_000 },
  );
});

test('the dictionary sorts as labels sort', () => {
  const words = fc.uniqueArray(fc.string({ unit: fc.constantFrom(...'abé\uffee😀') }), { maxLength: 300, size: 'max' });
  const property = fc.property(words, (texts) => {
    const dictionary = new Dictionary();
    const numbers = Int32Array.from(texts, (text) => dictionary.addText(text));
    dictionary.sort(numbers);
    expect(Array.from(numbers, (word) => dictionary.text(word))).toEqual(sortLabels(texts));
  });
  fc.assert(property, { seed, numRuns: 50 });
});

test('a table comes back as it was written, in any dialect, with nothing told', async () => {
  const orMissing = (values) => fc.option(values, { freq: 6 });
  const day = fc.integer({ min: 0, max: 30_000 }).map((days) => new Date(days * 86_400_000).toISOString().slice(0, 10));
  const label = awkward.map((text) => `k${text}k`);
  const row = fc.tuple(
    label,
    orMissing(fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0)),
    orMissing(fc.constantFrom('True', 'False')),
    orMissing(day),
  );
  const dialect = fc.record({
    delimiter: delimiters,
    newline: newlines,
    quotes: fc.boolean(),
    mark: fc.constantFrom('.', ','),
    missing: fc.constantFrom('', 'NA', '?', '#N/A'),
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be'),
    title: fc.boolean(),
  });
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 15 }),
    dialect,
    async (more, { mark, missing, encoding, title, ...style }) => {
      const rows = [['first', 0.5, 'True', '2020-01-01'], ...more];
      const names = ['label', 'amount', 'flag', 'day'];
      const write = (cell) => (typeof cell === 'number' ? String(cell).replace('.', mark) : (cell ?? missing));
      const text = Papa.unparse(
        [...(title ? [['Report']] : []), names, ...rows.map((cells) => cells.map(write))],
        style,
      );
      const types = ['categorical', 'numeric', 'categorical', 'date'];
      expect(contentOf(await read(iconv.encode(text, encoding, { addBOM: true })))).toEqual(
        names.map((name, column) => [name, types[column], rows.map((cells) => cells[column])]),
      );
    },
  );
  await fc.assert(property, { seed, numRuns: 300 });
});
