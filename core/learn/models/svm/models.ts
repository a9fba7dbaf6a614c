import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { classWeight, randomState } from '../common-params';
import { defineModel } from '../define';
import { weightPerClass } from '../weights';
import { valueReader, voteReader, type Voting } from './fitted';
import { kernelModel } from './kernel-model';
import { kernelParams } from './params';

const classifierParams = () => ({
  ...kernelParams(),
  class_weight: classWeight(),
  probability: z
    .boolean()
    .default(false)
    .describe('Also give probabilities, by Platt scaling on five inner folds. It takes several times as long.'),
  break_ties: z.boolean().default(false).describe('Settle a tied vote between classes by their scores.'),
  decision_function_shape: z
    .enum(['ovr', 'ovo'])
    .optional()
    .describe('No effect: there is always one score for each class, as with "ovr".'),
  random_state: randomState(),
});

export const SVC = defineModel({
  type: 'SVC',
  task: 'classification',
  family: 'Support vectors',
  summary:
    'Draws the boundary that leaves the widest margin between classes, bent by a kernel. It does well on up to some tens of thousands of rows with scaled columns.',
  traits: { weights: true, scaleSensitive: true, decisionOnly: true, complexity: 3, cost: 'pairwise' },
  suggestedGrid: { C: [0.1, 1, 10, 100], gamma: ['scale', 0.001, 0.01, 0.1] },
  params: classifierParams,
  givesProbabilities: ({ probability }) => probability,
  ...kernelModel<ParamsOf<ReturnType<typeof classifierParams>>, Voting>({
    settings: ({ C, class_weight, probability, random_state }, training) => ({
      costs: weightPerClass(class_weight, training).map((weight) => C * weight),
      epsilon: 0,
      calibrationSeed: probability ? (random_state ?? 0) : undefined,
    }),
    extra: ({ break_ties }, { classes }) => ({ classes: classes.length, breakTies: break_ties }),
    reader: voteReader,
  }),
});

const regressorParams = () => ({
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
  params: regressorParams,
  ...kernelModel<ParamsOf<ReturnType<typeof regressorParams>>, object>({
    settings: ({ C, epsilon }) => ({ costs: Float64Array.of(C), epsilon }),
    extra: () => ({}),
    reader: valueReader,
  }),
});
