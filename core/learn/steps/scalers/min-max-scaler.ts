import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { extentOf } from '../statistics';
import { defineColumnStep, numbers } from '../step';
import { clipValues, SCALABLE, usableScale } from './scaling';

/** `x * factor + offset`, held within `clip` if there is one. */
export interface MinMaxState {
  readonly factor: number;
  readonly offset: number;
  readonly clip: readonly [number, number] | null;
}

export const minMaxScaler = defineColumnStep({
  type: 'MinMaxScaler',
  summary:
    'Maps each column’s smallest and largest values to the ends of a range, 0 to 1 by default. Use it for bounded columns without outliers.',
  accepts: ['numeric'],
  traits: { rescales: true, sizes: SCALABLE },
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
  apply({ factor, offset, clip }, { values }) {
    const scaled = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) scaled[row] = values[row] * factor + offset;
    if (clip) clipValues(scaled, ...clip);
    return [numbers(scaled)];
  },
});
