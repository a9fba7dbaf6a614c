import * as z from 'zod';
import { COLUMN_TYPES } from '../../../table/table';
import { defineColumnStep } from '../define';
import { numbers } from '../step';
import { numberCategories } from './categories';
import type { TargetEncoderState } from './fitted';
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
