import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { checkClassWeight, classWeight, randomState } from '../common-params';
import { defineModel } from '../define';
import { weightPerClass } from '../weights';
import { voteReader, type Voting } from './fitted';
import { kernelModel } from './kernel-model';
import { kernelParams } from './params';

const params = () => ({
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
  params,
  check: ({ class_weight }, classes) => checkClassWeight(class_weight, classes),
  ...kernelModel<ParamsOf<ReturnType<typeof params>>, Voting>({
    settings: ({ C, class_weight, probability, random_state }, training) => ({
      costs: weightPerClass(class_weight, training).map((weight) => C * weight),
      epsilon: 0,
      calibrationSeed: probability ? (random_state ?? 0) : undefined,
    }),
    extra: ({ break_ties }, { classes }) => ({ classes: classes.length, breakTies: break_ties }),
    reader: voteReader,
  }),
});
