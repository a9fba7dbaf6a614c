import * as z from 'zod';
import { type Column, COLUMN_TYPES, isCoded } from '../../../table/table';
import { defineColumnStep } from '../define';
import { tallyOf } from '../statistics';
import type { FilterState } from './fitted';

export const dropConstantFeatures = defineColumnStep({
  type: 'DropConstantFeatures',
  summary:
    'Drops columns in which one value fills all or nearly all of the rows. Use it before encoding, to remove columns that tell the rows apart too seldom to help.',
  accepts: COLUMN_TYPES,
  params: () => ({
    tol: z
      .number()
      .min(0)
      .max(1)
      .default(1)
      .describe('Drops a column whose commonest value, missing included, has at least this share of the rows.'),
  }),
  fit: ({ tol }, column): FilterState => ({ keep: tol === 1 ? varies(column) : commonestShare(column) < tol }),
});

function varies(column: Column): boolean {
  const cells = isCoded(column) ? column.codes : column.values;
  return cells.some((cell) => cell !== cells[0] && !Object.is(cell, cells[0]));
}

function commonestShare(column: Column): number {
  const { counts, missing } = tallyOf(column);
  return counts.reduce((most, count) => Math.max(most, count), missing) / counts.reduce((a, b) => a + b, missing);
}
