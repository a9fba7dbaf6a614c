import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { defineColumnStep } from '../define';
import { extentOf, momentsOf } from '../statistics';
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
