import * as z from 'zod';
import { COLUMN_TYPES } from '../../../table/table';
import { countCodes } from '../../evaluation/strata';
import { defineColumnStep } from '../define';
import { numbers } from '../step';
import { numberCategories } from './categories';
import { type CountEncoderState, valuesAtPositions } from './fitted';

export const countEncoder = defineColumnStep({
  type: 'CountEncoder',
  summary:
    'Replaces each category with how many other fitted rows have it. Use it, with a suffix, when being rare or common says something.',
  accepts: COLUMN_TYPES,
  traits: { crossFits: true },
  defaultTypes: () => ['categorical', 'text'],
  params: () => ({
    normalize: z.boolean().default(false).describe('Divides the count by the number of fitted rows.'),
  }),
  fit({ normalize }, column): CountEncoderState {
    const { categories, positions } = numberCategories(column);
    const counts = countCodes(positions, categories.length);
    return { categories, values: Float64Array.from(counts, (count) => count / (normalize ? positions.length : 1)) };
  },
  // A row to be scored is not among those counted, so a fitted row leaves itself out: 0 then means new in both.
  crossFit({ normalize }, column) {
    const { categories, positions } = numberCategories(column);
    const counts = countCodes(positions, categories.length);
    const others = Float64Array.from(counts, (count) => (count - 1) / (normalize ? positions.length : 1));
    return [numbers(valuesAtPositions(positions, others, 0))];
  },
});
