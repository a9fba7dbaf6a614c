import * as z from 'zod';
import { sum } from '../../../foundation/numeric/summary';
import { type Column, COLUMN_TYPES, isCoded, type NumberColumn } from '../../../table/table';
import { closedShare } from '../../models/common-params';
import { defineColumnStep } from '../define';
import { extentOf, momentsOf, tallyOf } from '../statistics';
import type { FilterState } from './fitted';

export const varianceThreshold = defineColumnStep({
  type: 'VarianceThreshold',
  summary:
    'Drops numeric columns whose variance is no more than a threshold. Use it to remove columns that hardly vary, after encoding.',
  accepts: ['numeric'],
  params: () => ({
    threshold: z
      .number()
      .min(0)
      .default(0)
      .describe('A column stays if its variance is above this; 0 drops only constants.'),
  }),
  fit({ threshold }, column: NumberColumn): FilterState {
    if (threshold > 0) return { keep: momentsOf(column).variance > threshold };
    // Rounding can give a constant column a tiny variance, but never a range.
    const { min, max } = extentOf(column);
    return { keep: min < max };
  },
});

export const dropConstantFeatures = defineColumnStep({
  type: 'DropConstantFeatures',
  summary:
    'Drops columns in which one value fills all or nearly all of the rows. Use it before encoding, to remove columns that tell the rows apart too seldom to help.',
  accepts: COLUMN_TYPES,
  params: () => ({
    tol: closedShare()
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
  return counts.reduce((most, count) => Math.max(most, count), missing) / (sum(counts) + missing);
}

export const nearZeroVariance = defineColumnStep({
  type: 'NearZeroVariance',
  summary:
    'Drops columns that are constant, or that have few distinct values of which one swamps the rest. Use it before linear models, which such columns make unstable.',
  accepts: COLUMN_TYPES,
  params: () => ({
    freq_ratio: z
      .number()
      .min(1)
      .default(19)
      .describe(
        'To be dropped, the commonest value must outnumber the second by more than this. Missing is not a value.',
      ),
    percent_unique: z
      .number()
      .min(0)
      .max(100)
      .default(10)
      .describe('To be dropped, the distinct values must also be under this percentage of the rows.'),
  }),
  fit({ freq_ratio, percent_unique }, column): FilterState {
    const { counts, missing } = tallyOf(column);
    if (counts.length < 2) return { keep: false };
    const rows = sum(counts) + missing;
    const [second, first] = counts.toSorted().subarray(-2);
    return { keep: !(first / second > freq_ratio && (100 * counts.length) / rows < percent_unique) };
  },
});

export const dropColumns = defineColumnStep({
  type: 'DropColumns',
  summary:
    'Removes the columns named. Use it for columns that an earlier step made, or that only one model should do without.',
  accepts: COLUMN_TYPES,
  traits: { consumesColumns: true, wantsNamedColumns: true },
  params: () => ({}),
  fit: () => null,
});
