import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { runPipeline } from '../../../core/experiment/training/run';
import { TABLE_CALLS } from '../../../core/hosts/engine/calls/tables';
import { openBatches, readTable } from '../../../core/table/read';
import { listSheets } from '../../../core/table/xlsx/workbook';
import { cellsOf, contentOf, fileOf, warningsOf } from './files';

// make-formats.py writes these.
const fixture = (name) => fileURLToPath(new URL(`fixtures/formats/${name}`, import.meta.url));
const columnsOf = ({ table }) => Object.fromEntries(table.columns.map((column) => [column.name, cellsOf(column)]));
const codesOf = (source) => warningsOf(source).map(({ code }) => code);
let made = 0;
const named = (content, ending) => fileOf(content, `made-${++made}.${ending}`);

/** The pandas workbook with its sheet, or other parts, replaced. */
function workbookWith(rows, parts = {}) {
  const sheet = strToU8(`<worksheet><sheetData>${rows}</sheetData>${parts['after'] ?? ''}</worksheet>`);
  const original = unzipSync(readFileSync(fixture('orders.xlsx')));
  return Buffer.from(zipSync({ ...original, 'xl/worksheets/sheet1.xml': sheet }));
}
const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (...cells) =>
  `<row>${cells.map((cell) => (typeof cell === 'number' ? `<c><v>${cell}</v></c>` : cell[0] === '<' ? cell : text(cell))).join('')}</row>`;

describe('one table', () => {
  const recordOf = async (name, data = {}) => {
    const pipeline = {
      data: { path: fixture(name), target: 'returned', id: 'order_id', interpret: true, ...data },
      steps: [{ type: 'DateParts' }, { type: 'SimpleImputer' }, { type: 'OneHotEncoder' }, { type: 'StandardScaler' }],
      models: [{ type: 'LogisticRegression' }],
      cv: { folds: 2 },
    };
    const { record } = await runPipeline(
      { path: fixture('a.mlpipe.json'), text: JSON.stringify(pipeline) },
      { threads: 1 },
    );
    return [record.data.columns, record.rows, record.models.map(({ cv, test, confusion }) => [cv, test, confusion])];
  };

  it.each(['orders.parquet', 'orders.jsonl', 'orders.xlsx', 'libreoffice.xlsx', 'report.xlsx'])(
    'is the same from %s',
    async (name) => {
      const [plain, other] = [await readTable(fixture('orders.csv')), await readTable(fixture(name))];
      expect(contentOf(other)).toEqual(contentOf(plain));
      expect(await recordOf(name)).toEqual(await recordOf('orders.csv'));

      const types = new Map(plain.table.columns.map(({ name, type }) => [name, type]));
      const batches = await openBatches(fixture(name), {
        types,
        like: { format: plain.format, names: [...types.keys()] },
      });
      expect(contentOf(await batches.next())).toEqual(contentOf(plain));
      await batches.close();

      expect(columnsOf(await readTable(fixture(name), { maxRows: 5 })).amount).toEqual(
        columnsOf(plain).amount.slice(0, 5),
      );
    },
  );
});

describe('a workbook', () => {
  it('offers its visible sheets that hold something, the table before its cover', async () => {
    expect((await listSheets(fixture('report.xlsx'))).map(({ name }) => name)).toEqual(['Orders', 'About']);
    expect(codesOf(await readTable(fixture('report.xlsx')))).toEqual(['other-sheets']);
    await expect(readTable(fixture('report.xlsx'), { sheet: 'orders' })).rejects.toThrow('did you mean "Orders"?');
    await expect(readTable(fixture('report.xlsx'), { sheet: 'Empty' })).rejects.toThrow('"Empty" is empty');
    await expect(readTable(fixture('orders.csv'), { sheet: 'Orders' })).rejects.toThrow('Only a workbook');
  });

  it('has its table found among a title, a remark and a footnote, with the rows that the sheet shows', async () => {
    const source = await readTable(fixture('report.xlsx'), { sheet: 'Orders' });
    expect([source.lines[0], source.lines.at(-1)]).toEqual([5, 124]);
    expect(source.format).toMatchObject({ skip_rows: 3, skip_columns: 2, skipped_lines: [126] });
    expect(codesOf(source)).toEqual([]);
    expect(source.notes.map(({ message }) => message).join()).toMatch(/starts on row 4.*beside the table \(M7/);
  });

  it.each(['cells.xlsx', 'cells-1904.xlsx'])(
    'gives dates, times, percentages, errors and formulas their values in %s',
    async (name) => {
      const source = await readTable(fixture(name));
      expect(columnsOf(source)).toEqual({
        when: [27, 28, 29, 27].map((day) => `2024-02-${day} 09:30:00`),
        opens: [6.25, 10.25, 14.25, 18.25],
        lap: [20, 36_020, 72_020, 108_020],
        share: [0.45, 0.45, 0.45, 0.45],
        ratio: [0.5, null, null, 2],
        total: [7, 7, 7, null],
        code: Array(4).fill('=A & <B>'),
      });
      expect(warningsOf(source).map(({ code, lines }) => [code, lines])).toEqual([
        ['unsaved-formulas', [5]],
        ['error-cells', [3]],
      ]);
    },
  );

  it('counts a percentage as training did, where that was 45%', async () => {
    const { format } = await readTable(fileOf('share,x\n45%,1\n50%,2\n'));
    const source = await readTable(fixture('cells.xlsx'), {
      types: new Map([['share', 'numeric']]),
      like: { format, names: ['share'] },
    });
    expect(columnsOf(source).share).toEqual([45, 45, 45, 45]);
  });

  it("takes a formula's saved value and rich text, and keeps a number from the decimal comma of text", async () => {
    const rich = '<c t="inlineStr"><is><r><t>to</t></r><r><t>kyo_x0021_</t></r><rPh><t>x</t></rPh></is></c>';
    const rows = row('a', 'b', 'c') + row('<c><f>1+1</f><v>2</v></c>', rich, '1,5') + row(1.234, 'x', '2,25');
    expect(columnsOf(await readTable(named(workbookWith(rows), 'xlsx')))).toEqual({
      a: [2, 1.234],
      b: ['tokyo!', 'x'],
      c: [1.5, 2.25],
    });
  });

  it('shows a row as it is written', async () => {
    const { cells } = await TABLE_CALLS.tableRow({ path: fixture('cells.xlsx'), line: 3 }, {} as never);
    expect(Object.fromEntries(cells)).toMatchObject({ opens: '10:15:00', ratio: null, total: '7' });
  });

  it('warns of cells merged down the table', async () => {
    const after = '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>';
    const source = await readTable(
      named(workbookWith(row('a', 'b') + row('x', 1) + row('<c/>', 2), { after }), 'xlsx'),
    );
    expect(codesOf(source)).toEqual(['merged-cells']);
  });

  const whole = readFileSync(fixture('orders.xlsx'));
  /** The workbook with another size in its list of contents for the sheet. */
  const declaring = (size) => {
    const bytes = Buffer.from(whole);
    bytes.writeUInt32LE(size, bytes.lastIndexOf('xl/worksheets/sheet1.xml') - 46 + 24);
    return bytes;
  };
  const compound = (stream) =>
    Buffer.concat([Buffer.from('d0cf11e0', 'hex'), Buffer.alloc(508), Buffer.from(stream, 'utf16le')]);
  it.each([
    ['cut short', whole.subarray(0, 3000), /damaged or cut short/],
    ['with broken XML', workbookWith('<row><c></row>'), /damaged.*sheet1\.xml/],
    ['that unpacks to more than it declares', declaring(100), /not of the size that it declares/],
    ['that is encrypted', compound('EncryptedPackage'), /encrypted with a password/],
    ['of the old kind', compound('Workbook'), /old kind/],
    ['that is another archive', Buffer.from(zipSync({ 'a.csv': strToU8('a,b') })), /not a workbook/],
    ['with only a header', workbookWith(row('a', 'b')), /no rows of data/],
  ])('is refused when it is one %s', async (_, bytes, message) => {
    await expect(readTable(named(bytes, 'xlsx'))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it('is refused before its texts are unpacked, if they are over the limit', async () => {
    const bytes = readFileSync(fixture('libreoffice.xlsx'));
    bytes.writeUInt32LE(2 ** 30, bytes.lastIndexOf('xl/sharedStrings.xml') - 46 + 24);
    await expect(readTable(named(bytes, 'xlsx'))).rejects.toThrow('more than the limit of 512 MB');
  });
});

describe('a Parquet file', () => {
  const thrice = (...cells) => [...cells, ...cells, ...cells];
  const TYPES = {
    whole: thrice(1, null, -(2 ** 40), 4),
    unsigned: thrice(1, 2, 2 ** 32 - 1, null),
    single: thrice(0.5, null, null, -2),
    price: thrice(12.3, -0.05, null, 7),
    flag: thrice('True', 'False', null, 'True'),
    zip: thrice('01234', '99999', null, '01234'),
    size: thrice('S', 'L', 'S', null),
    day: thrice('1969-12-31', null, '2024-02-29', '2000-01-01'),
    moment: thrice('2024-07-01 12:00:00.005', null, '2024-07-01 12:00:00.005', '1960-01-01'),
    opens: thrice(6.5, 18, null, 12.25),
    nothing: thrice(null, null, null, null),
  };

  it.each(['snappy', 'gzip', 'brotli', 'zstd', 'lz4', 'none'])('keeps its types under %s', async (codec) => {
    const source = await readTable(fixture(`${codec}.parquet`));
    expect(columnsOf(source)).toEqual(TYPES);
    expect(warningsOf(source).map(({ message }) => message)).toEqual([
      expect.stringMatching(/^"tags" and "place" were left out/),
    ]);
  });

  it("has pandas' zones, durations and infinities read as in its CSV, and its index left out", async () => {
    const source = await readTable(fixture('pandas.parquet'));
    expect(columnsOf(source)).toEqual({
      at: ['2024-01-15 09:00:00', '2024-07-15 09:00:00', '2024-07-16 23:30:00'],
      took: [20, 90, 90_000],
      x: [1, null, 3],
    });
    expect(warningsOf(source)[0].message).toContain('"inf" on row 2');
  });

  it('is refused when it is cut short, overwritten or encrypted', async () => {
    const whole = readFileSync(fixture('orders.parquet'));
    for (const bytes of [whole.subarray(0, 2000), Buffer.from(whole).fill(255, 4, 900), Buffer.from('a,b\n1,2\n')])
      await expect(readTable(named(bytes, 'parquet'))).rejects.toThrow('damaged or cut short');
    await expect(readTable(named('PARE....PARE', 'parquet'))).rejects.toThrow('is encrypted');
  });
});

describe('JSON Lines', () => {
  it('takes keys from any line, and leaves out lists and objects by name', async () => {
    const source = await readTable(
      named('\ufeff{"a":1,"n":{"x":1}}\r\n\n{"b":true,"a":NaN}\n{"a":3,"__proto__":"p"}', 'jsonl'),
    );
    expect(contentOf(source)).toEqual([
      ['a', 'numeric', [1, null, 3]],
      ['b', 'categorical', [null, 'True', null]],
      ['__proto__', 'categorical', [null, null, 'p']],
    ]);
    expect([...source.lines]).toEqual([1, 3, 4]);
    expect(warningsOf(source)).toMatchObject([{ code: 'nested-column', column: 'n' }]);
  });

  it("reads pandas' milliseconds as dates, but not other large numbers", async () => {
    const lines = '{"born":-86400000,"bytes":1704067200123}\n{"born":1704067200000,"bytes":1704067200456}';
    expect(columnsOf(await readTable(named(lines, 'jsonl')))).toEqual({
      born: ['1969-12-31', '2024-01-01'],
      bytes: [1704067200123, 1704067200456],
    });
  });

  it('names the line that is not an object', async () => {
    await expect(readTable(named('{"a":1}\n{"a":\n', 'jsonl'))).rejects.toThrow(/:2: This line is not JSON/);
    await expect(readTable(named('[{"a":1}]', 'jsonl'))).rejects.toThrow(/:1: This line holds a list/);
  });
});
