import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readTable } from '../../../core/table/read';
import { ordinaryTable, project } from '../../support/project';

test('a compressed file of many chunks and members reads as the plain one, under its own hash', async () => {
  const text = ordinaryTable(40_000);
  const packed = Buffer.concat([gzipSync(text.slice(0, 700_001)), gzipSync(text.slice(700_001)), Buffer.alloc(40_000)]);
  const folder = project({ 'a.csv': text, 'a.csv.gz': packed });
  const [plain, unpacked] = await Promise.all(['a.csv', 'a.csv.gz'].map((name) => readTable(folder.path(name))));
  expect(unpacked.table.columns.map(({ values, codes }) => String(values ?? codes))).toEqual(
    plain.table.columns.map(({ values, codes }) => String(values ?? codes)),
  );
  expect(unpacked.format).toEqual({ ...plain.format, compression: 'gzip' });
  expect(unpacked.hash).toBe(createHash('sha256').update(packed).digest('hex'));
  expect((await readTable(folder.path('a.csv.gz'), { maxRows: 10 })).table.rows).toBe(10);
});

test('a compressed file is trained on and predicted', () => {
  const folder = project({ 'sales.csv.gz': gzipSync(ordinaryTable(150)) });
  expect(folder.cli('train', 'sales.csv.gz', '--target', 'y', '--json').json().pipeline).toBe('sales');
  expect(folder.cli('predict', 'latest', 'sales.csv.gz').stdout.trim().split('\n')).toHaveLength(151);
});
