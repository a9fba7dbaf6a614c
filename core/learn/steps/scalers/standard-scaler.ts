import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import { extentOf, isNearlyConstant, type Moments, momentsOf } from '../statistics';
import type { Scaling } from './fitted';

export const standardScaler = defineColumnStep({
  type: 'StandardScaler',
  summary:
    'Shifts and scales each column to a mean of 0 and a standard deviation of 1. Use it before models that measure distances or penalise coefficients.',
  accepts: ['numeric'],
  params: () => ({
    with_mean: z.boolean().default(true).describe('Subtracts the mean.'),
    with_std: z.boolean().default(true).describe('Divides by the standard deviation.'),
    ...copyParam(),
  }),
  fit: ({ with_mean, with_std }, column) => standardScaling(column, with_mean, with_std),
});

export function standardScaling(column: NumberColumn, centres: boolean, scales: boolean): Scaling {
  const { moments, unit } = squarableMoments(column);
  return {
    centre: centres ? unit * moments.mean : 0,
    scale: scales && !isNearlyConstant(moments) ? unit * Math.sqrt(moments.variance) : 1,
  };
}

/** A column whose squares overflow or vanish is measured in units of its largest value. */
function squarableMoments(column: NumberColumn): { moments: Moments; unit: number } {
  const moments = momentsOf(column);
  const isSound = moments.variance > SQUARABLE.least ** 2 && moments.variance < SQUARABLE.most ** 2;
  if (isSound || moments.count === 0) return { moments, unit: 1 };
  const { min, max } = extentOf(column);
  if (min === max) return { moments: { ...moments, mean: min, variance: 0 }, unit: 1 };
  const unit = Math.max(-min, max);
  const values = column.values.map((value) => value / unit);
  return { moments: momentsOf({ name: column.name, type: column.type, values }), unit };
}
