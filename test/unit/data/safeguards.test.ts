import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { crc32, portableCrc32 } from '../../../core/table/checksum';
import { readTable } from '../../../core/table/read';
import { fileOf } from './files';

const fixture = (name) => readFileSync(new URL(`fixtures/formats/${name}`, import.meta.url));
const rows = '1,2\n'.repeat(500);

describe('a wrong checksum', () => {
  it.each([crc32, portableCrc32])('is found by the standard sum, taken in pieces', (sum) => {
    // The check value in the catalogue of CRCs.
    expect(sum(Buffer.from('6789'), sum(Buffer.from('12345')))).toBe(0xcbf43926);
  });

  it('refuses a workbook in which a digit has changed', async () => {
    const bytes = Buffer.from(zipSync(unzipSync(fixture('orders.xlsx')), { level: 0 }));
    expect((await readTable(fileOf(bytes, 'whole.xlsx'))).table.rows).toBe(120);
    bytes[bytes.lastIndexOf('</v>') - 1] ^= 1;
    const path = fileOf(bytes, 'changed.xlsx');
    for (const maxRows of [undefined, 5])
      await expect(readTable(path, { maxRows })).rejects.toThrow(/damaged.*sheet1\.xml fails its checksum/);
  });

  it('refuses a gzip archive', async () => {
    const bytes = gzipSync(`a,b\n${rows}`, { level: 0 });
    bytes[bytes.lastIndexOf('2\n1')] ^= 1;
    await expect(readTable(fileOf(bytes, 'changed.csv.gz'))).rejects.toThrow('damaged');
  });
});

describe('a limit refuses', () => {
  const overlong = (filling) => Buffer.alloc(64 * 2 ** 20 + 10, filling);
  const around = (before, middle, after) => Buffer.concat([Buffer.from(before), middle, Buffer.from(after)]);

  it.each([
    ['a long line', 'a.csv', () => around(`a,b\n${rows}1,`, overlong('x'), '\n1,2\n'), 502, 'limit of 64 MB'],
    ['a long quoted cell', 'b.csv', () => around('a,b\n1,"', overlong('xxxxxxx\n'), '"\n1,2\n'), 2, 'limit of 64 MB'],
    ['a long object', 'c.jsonl', () => around('{"a":1}\n{"a":"', overlong('x'), '"}\n'), 2, 'limit of 64 MB'],
    ['deep nesting', 'd.jsonl', () => `{"a":1}\n{"b":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, 2, '1,000 levels'],
    ['a line of separators', 'e.csv', () => `a,b\n${rows}"a"b${','.repeat(2e6)}\n`, 502, 'too many cells'],
  ])('%s', async (_, name, content, line, words) => {
    await expect(readTable(fileOf(content(), name))).rejects.toThrow(new RegExp(`:${line}: .*${words}`));
  });

  it('few keys on each line that make too many cells in all', async () => {
    const wide = JSON.stringify(Object.fromEntries(Array.from({ length: 15_000 }, (_, at) => [`k${at}`, 1])));
    await expect(readTable(fileOf(`${wide}\n${'{}\n'.repeat(1e5)}`, 'f.jsonl'))).rejects.toThrow('1,000,000,000 cells');
  });

  it('a workbook whose tags never close', async () => {
    const parts = { ...unzipSync(fixture('orders.xlsx')), 'xl/styles.xml': Buffer.from('<a>'.repeat(2000)) };
    await expect(readTable(fileOf(zipSync(parts), 'deep.xlsx'))).rejects.toThrow('nested too deep');
  });

  it('no brackets inside a text', async () => {
    const line = JSON.stringify({ a: `\\"${'['.repeat(3000)}` });
    expect((await readTable(fileOf(line, 'g.jsonl'))).table.rows).toBe(1);
  });
});
