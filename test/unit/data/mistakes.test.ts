import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { CancelledError, InputError } from '../../../core/foundation/base/errors';
import { LIMITS } from '../../../core/foundation/base/limits';
import { readTable } from '../../../core/table/read';
import { fileOf, folder, read } from './files';

const rows = (count) => '1,"x"\n'.repeat(count);

async function messageOf(reading) {
  const error = await reading.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

test.each([
  ['an empty file', '', /is empty/],
  ['a mark and blank lines', '\ufeff\n \n', /is empty/],
  ['a header alone', 'a,b\n', /:1: .*no rows/],
  ['a quote left open', 'a,b\n1,2\n3,"4\n5,6\n', /:3: .*quote.*never closed/],
  ['a quote left open before other quotes', `a,b\n${rows(2)}3,"y\n${rows(2)}`, /:4: .*quote/],
  ['a quote left open in the header', 'a,"b\n1,2\n', /:1: .*quote/],
  ['a quote left open in the first row', 'a,b\n"1,2\n3,4\n5,6\n', /:2: .*quote/],
  ['a quote left open far down', `a,b\n${rows(150_000)}3,"y\n`, /:150002: .*quote/],
  ['a short row', 'a,b,c\n1,2,3\n4,5\n6,7,8\n', /:3: .*2 cells where 3/],
  ['a short first row', 'a,b,c\n4\n1,2,3\n6,7,8\n', /:2: .*1 cell where 3/],
  ['a long row', 'a,b\n1,2\n3,4,5\n6,7\n', /:3: .*3 cells where 2.*quotes/],
  ['a long first row', 'a,b\n3,x,y\n1,z\n6,z\n', /:2: .*3 cells where 2/],
  ['a long last row', 'a,b\n1,2\n3,4,5\n', /:3: .*3 cells where 2/],
  ['a header that is too short', 'a,b\n1,2,3,4\n5,6,7,8\n2,6,7,8\n', /:2: .*4 cells where 2/],
  ['a file cut off', 'a,b\n1,2\n3,4\n5', /:4: /],
  ['a workbook', 'PK\x03\x04\x14\0', /Excel workbook.*CSV/],
  ['a gzip archive that is cut short', gzipSync('a,b\n1,2\n').subarray(0, 20), /gzip archive is damaged/],
  ['an archive of an archive', gzipSync(gzipSync('a,b\n1,2\n')), /archive inside an archive/],
  ['other binary data', Buffer.from(Array.from({ length: 3000 }, (_, at) => (at * 37) % 256)), /binary/],
  ['a web page', '<!DOCTYPE html>\n<html>', /web page/],
  ['JSON', '[{"a": 1, "b": 2}]', /JSON/],
  ['one endless line', '"a,b",'.repeat(500_000), /500,001 columns/],
  ['too many columns', `${'a,'.repeat(LIMITS.columns)}a\n${'1,'.repeat(LIMITS.columns)}1\n`, /20,001 columns/],
])('refuses %s', async (_, content, message) => expect(await messageOf(read(content))).toMatch(message));

test.each([
  [{ encoding: 'klingon' }, /data\.csv\.encoding/],
  [{ delimiter: '::' }, /data\.csv\.delimiter/],
  [{ skip_rows: 9 }, /data\.csv\.skip_rows/],
])('refuses %j', async (csv, message) => expect(await messageOf(read('a,b\n1,2\n', { csv }))).toMatch(message));

test('refuses what is not a file', async () => {
  expect(await messageOf(readTable(join(folder, 'absent.csv')))).toMatch(/absent\.csv: There is no such file/);
  expect(await messageOf(readTable(folder))).toMatch(/folder/);
});

// Windows would write the zeros out.
test.skipIf(process.platform === 'win32')(
  'refuses a file or a table that is too large, before reading it',
  async () => {
    const path = fileOf(`a,b\n${'1,2\n'.repeat(200_000)}`);
    truncateSync(path, LIMITS.fileBytes);
    expect(await messageOf(readTable(path))).toMatch(/limit of 1,000,000,000 cells/);
    expect((await readTable(path, { maxRows: 10 })).table.rows).toBe(10);
    truncateSync(path, LIMITS.fileBytes + 1);
    expect(await messageOf(readTable(path))).toMatch(/limit of 4 GB/);
  },
);

test('stops when cancelled', async () => {
  const controller = new AbortController();
  const reading = read(`a,b\n${rows(500_000)}`, { signal: controller.signal });
  setImmediate(() => controller.abort());
  await expect(reading).rejects.toBeInstanceOf(CancelledError);
});
