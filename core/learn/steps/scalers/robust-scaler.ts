import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import { normalQuantile } from '../normal';
import { quantilesOf } from '../statistics';
import { SCALABLE, type Scaling, usableScale } from './fitted';

export const robustScaler = defineColumnStep({
  type: 'RobustScaler',
  summary:
    'Subtracts each column’s median and divides by its interquartile range. Use it in place of StandardScaler when there are outliers.',
  accepts: ['numeric'],
  traits: { sizes: SCALABLE },
  params: () => ({
    with_centering: z.boolean().default(true).describe('Subtracts the median.'),
    with_scaling: z.boolean().default(true).describe('Divides by the distance between the two percentiles.'),
    quantile_range: z
      .tuple([z.number().min(0).max(100), z.number().min(0).max(100)])
      .default([25, 75])
      .describe('The two percentiles, as [low, high].'),
    unit_variance: z.boolean().default(false).describe('Scales so that a normal column would have a variance of 1.'),
    with_mean: z.boolean().optional().describe('Another name for with_centering.'),
    with_std: z.boolean().optional().describe('Another name for with_scaling.'),
    ...copyParam(),
  }),
  check({ quantile_range: [low, high], unit_variance }) {
    if (low > high) return { param: 'quantile_range', message: 'quantile_range must be [low, high], in that order.' };
    if (!unit_variance || (low > 0 && low < high && high < 100)) return undefined;
    return {
      param: 'quantile_range',
      message: 'With unit_variance, choose two different percentiles between 0 and 100.',
    };
  },
  fit(params, column: NumberColumn): Scaling {
    const [low, high] = params.quantile_range.map((percent) => percent / 100);
    const [median, lower, upper] = quantilesOf(column, [0.5, low, high]);
    const normalSpread = params.unit_variance ? normalQuantile(high) - normalQuantile(low) : 1;
    return {
      centre: (params.with_mean ?? params.with_centering) ? median : 0,
      scale: (params.with_std ?? params.with_scaling) ? usableScale(upper - lower) / normalSpread : 1,
    };
  },
});
