import * as z from 'zod';
import { COLUMN_TYPES } from '../../../table/table';
import { countCodes } from '../../evaluation/strata';
import { defineColumnStep } from '../define';
import { numbers } from '../step';
import { numberCategories } from './categories';
import { type CountEncoderState, type TargetEncoderState, valuesAtPositions } from './fitted';
import { crossFitMeans, crossFitParams, learnMeans, outcomesOf } from './target-means';

export const targetEncoder = defineColumnStep({
  type: 'TargetEncoder',
  summary:
    'Replaces each category with the average target of its rows, shrunk towards the overall average and never learned from the row itself. Use it for columns with many categories.',
  accepts: COLUMN_TYPES,
  traits: { usesTarget: true, crossFits: true },
  defaultTypes: () => ['categorical', 'text'],
  params: () => ({
    ...crossFitParams('auto'),
    target_type: z
      .enum(['auto', 'continuous', 'binary', 'multiclass'])
      .optional()
      .describe('No effect: the experiment’s task decides.'),
  }),
  check: ({ target_type }, classes) =>
    target_type === 'continuous' && classes?.length
      ? {
          param: 'target_type',
          message: 'The target holds classes; remove target_type, or set data.task to "regression".',
        }
      : undefined,

  fit({ smooth }, column, { target }): TargetEncoderState {
    const { categories, positions } = numberCategories(column);
    const outcomes = outcomesOf(target ?? { y: new Float64Array(positions.length), classes: [] }).map((outcome) => ({
      label: outcome.label,
      mean: outcome.mean,
      values: learnMeans(positions, categories.length, outcome, smooth),
    }));
    return { categories, outcomes };
  },
  crossFit(params, column, target) {
    const { categories, positions } = numberCategories(column);
    return crossFitMeans(positions, categories.length, params, target).map(numbers);
  },
});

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
