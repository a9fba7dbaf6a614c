import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { defineModel } from '../define';
import { valueReader } from './fitted';
import { kernelModel } from './kernel-model';
import { kernelParams } from './params';

const params = () => ({
  ...kernelParams(),
  epsilon: z.number().min(0).default(0.1).describe('Errors up to this size, in the target’s unit, cost nothing.'),
});

export const SVR = defineModel({
  type: 'SVR',
  task: 'regression',
  family: 'Support vectors',
  summary:
    'Fits a smooth curve that ignores small errors and rests on the rows furthest from it. It does well on up to some tens of thousands of rows, with scaled columns and a C that suits the size of the target.',
  traits: { weights: true, scaleSensitive: true, complexity: 3, cost: 'pairwise' },
  suggestedGrid: { C: [0.1, 1, 10, 100], gamma: ['scale', 0.01, 0.1], epsilon: [0.01, 0.1, 1] },
  params,
  ...kernelModel<ParamsOf<ReturnType<typeof params>>, object>({
    settings: ({ C, epsilon }) => ({ costs: Float64Array.of(C), epsilon }),
    extra: () => ({}),
    reader: valueReader,
  }),
});
