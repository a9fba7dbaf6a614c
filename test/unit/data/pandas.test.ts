import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { profileColumn } from '../../../core/table/profile';
import { readTable } from '../../../core/table/read';
import { asCoded } from '../../../core/table/table';
import summaries from './fixtures/pandas.json';

const SHARED = '../shared/data';

test.skipIf(!existsSync(SHARED)).each(Object.entries(summaries))(
  '%s is read as pandas reads it',
  async (name, expected) => {
    const { table, notes } = await readTable(`${SHARED}/${name}`);
    expect(notes.filter((note) => note.level === 'warning')).toEqual([]);
    expect([table.rows, table.columns.length]).toEqual([expected.rows, expected.columns.length]);
    table.columns.forEach((column, at) => {
      const [numeric, missing, distinct, checksum] = expected.columns[at];
      expect([column.type === 'numeric', profileColumn(column)]).toMatchObject([numeric, { missing, distinct }]);
      const cells = numeric ? column.values : asCoded(column).codes;
      const sum = cells.reduce((total, cell, row) => total + (cell || 0) * (row + 1), 0);
      expect(Math.abs(sum - checksum), column.name).toBeLessThanOrEqual(1e-11 * Math.abs(checksum));
    });
  },
);
