import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import { extentOf } from '../statistics';
import { type MinMaxState, SCALABLE, usableScale } from './fitted';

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
