import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../../models/common-params';
import { defineColumnStep, defineTableStep } from '../define';
import { normalQuantile } from '../normal';
import { extentOf, isNearlyConstant, type Moments, momentsOf, quantilesOf } from '../statistics';
import { type MaxAbsState, type MinMaxState, SCALABLE, type Scaling, usableScale } from './fitted';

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

export const minMaxScaler = defineColumnStep({
  type: 'MinMaxScaler',
  summary:
    'Maps each column’s smallest and largest values to the ends of a range, 0 to 1 by default. Use it for bounded columns without outliers.',
  accepts: ['numeric'],
  traits: { sizes: SCALABLE },
  params: () => ({
    feature_range: z.tuple([z.number(), z.number()]).default([0, 1]).describe('The range, as [low, high].'),
    clip: z.boolean().default(false).describe('Holds new values within the range.'),
    ...copyParam(),
  }),
  check: ({ feature_range: [low, high] }) =>
    low < high
      ? undefined
      : { param: 'feature_range', message: 'feature_range must be [low, high], with low below high.' },
  fit({ feature_range: [low, high], clip }, column: NumberColumn): MinMaxState {
    const { min, max } = extentOf(column);
    const factor = (high - low) / usableScale(max - min);
    return { factor, offset: low - min * factor, clip: clip ? [low, high] : null };
  },
});

export const maxAbsScaler = defineColumnStep({
  type: 'MaxAbsScaler',
  summary:
    'Divides each column by its largest absolute value, so that it lies between -1 and 1. Use it when zeros must stay zero.',
  accepts: ['numeric'],
  traits: { sizes: SCALABLE },
  params: () => ({
    clip: z.boolean().default(false).describe('Holds new values between -1 and 1.'),
    ...copyParam(),
  }),
  fit({ clip }, column: NumberColumn): MaxAbsState {
    const { min, max } = extentOf(column);
    return { centre: 0, scale: usableScale(Math.max(-min, max)), clip };
  },
});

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

export const normalizer = defineTableStep({
  type: 'Normalizer',
  summary:
    'Scales each row, not each column, to a length of 1. Use it when only the proportions within a row matter, as with word counts or spectra.',
  accepts: ['numeric'],
  traits: { sizes: { least: SCALABLE.least, most: SQUARABLE.most } },
  params: () => ({
    norm: z
      .enum(['l2', 'l1', 'max'])
      .default('l2')
      .describe('What becomes 1: the row’s length, the sum of its sizes, or its largest size.'),
    ...copyParam(),
  }),
  fit: ({ norm }) => ({ state: { norm } }),
});
