import * as z from 'zod';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import { extentOf } from '../statistics';
import { type MaxAbsState, SCALABLE, usableScale } from './fitted';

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
