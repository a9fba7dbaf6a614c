import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { extentOf } from '../statistics';
import { defineColumnStep, numbers } from '../step';
import { clipValues, scaleValues, type Scaling, SCALABLE, usableScale } from './scaling';

export interface MaxAbsState extends Scaling {
  readonly clip: boolean;
}

export const maxAbsScaler = defineColumnStep({
  type: 'MaxAbsScaler',
  summary:
    'Divides each column by its largest absolute value, so that it lies between -1 and 1. Use it when zeros must stay zero.',
  accepts: ['numeric'],
  traits: { rescales: true, sizes: SCALABLE },
  params: () => ({
    clip: z.boolean().default(false).describe('Holds new values between -1 and 1.'),
    ...copyParam(),
  }),
  fit({ clip }, column: NumberColumn): MaxAbsState {
    const { min, max } = extentOf(column);
    return { centre: 0, scale: usableScale(Math.max(-min, max)), clip };
  },
  apply(state, { values }) {
    const scaled = scaleValues(state, values);
    if (state.clip) clipValues(scaled, -1, 1);
    return [numbers(scaled)];
  },
});
