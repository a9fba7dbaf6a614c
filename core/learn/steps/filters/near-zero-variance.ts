import * as z from 'zod';
import { COLUMN_TYPES } from '../../../table/table';
import { defineColumnStep } from '../define';
import { tallyOf } from '../statistics';
import type { FilterState } from './fitted';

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
    const rows = counts.reduce((a, b) => a + b, missing);
    const [second, first] = counts.toSorted().subarray(-2);
    return { keep: !(first / second > freq_ratio && (100 * counts.length) / rows < percent_unique) };
  },
});
