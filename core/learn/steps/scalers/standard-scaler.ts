import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { isNearlyConstant, momentsOf } from '../statistics';
import { defineColumnStep } from '../step';
import { applyScaling, type Scaling } from './scaling';

export const standardScaler = defineColumnStep({
  type: 'StandardScaler',
  summary:
    'Shifts and scales each column to a mean of 0 and a standard deviation of 1. Use it before models that measure distances or penalise coefficients.',
  accepts: ['numeric'],
  traits: { rescales: true },
  params: () => ({
    with_mean: z.boolean().default(true).describe('Subtracts the mean.'),
    with_std: z.boolean().default(true).describe('Divides by the standard deviation.'),
    ...copyParam(),
  }),
  fit({ with_mean, with_std }, column: NumberColumn): Scaling {
    const moments = momentsOf(column);
    return {
      centre: with_mean ? moments.mean : 0,
      scale: with_std && !isNearlyConstant(moments) ? Math.sqrt(moments.variance) : 1,
    };
  },
  apply: applyScaling,
});
