import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { checkClassWeight, classWeight, randomState, weightPerClass } from '../common-params';
import { defineModel } from '../model';
import { classPairs } from './duals';
import { kernelModel, type Reader } from './kernel-model';
import type { Machine, Machines } from './machines';
import { kernelParams } from './params';
import { couple, pairProbability } from './platt';

interface Voting {
  readonly classes: number;
  /** A tied vote goes to the class with the larger scores, rather than to the first. */
  readonly breakTies: boolean;
}

/** It has a machine for each of `classPairs`, with a calibration if it gives probabilities. */
export type FittedSvc = Machines & Voting;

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

/** One against one: each pair's machine casts a vote. */
function reader({ classes, breakTies }: Voting, machines: readonly Machine[], rows: number): Reader {
  const pairs = classPairs(classes);
  const values = new Float64Array(rows);
  const calibrations = machines.flatMap((machine) => machine.calibration ?? []);
  const decision = new Float64Array(classes > 2 ? rows * classes : rows);
  const [votes, margins, standing] = [0, 1, 2].map(() => new Float64Array(classes));

  const readPair = (row: number, scores: Float64Array): void => {
    values[row] = Number(scores[0] >= 0);
    decision[row] = scores[0];
  };
  const readVotes = (row: number, scores: Float64Array): void => {
    votes.fill(0);
    margins.fill(0);
    for (let pair = 0; pair < pairs.length; pair++) {
      const [first, second] = pairs[pair];
      votes[scores[pair] >= 0 ? second : first]++;
      margins[first] -= scores[pair];
      margins[second] += scores[pair];
    }
    // Squeezed to under a third of a vote, the margins order tied classes and overturn nothing.
    for (let k = 0; k < classes; k++) standing[k] = votes[k] + margins[k] / (3 * (Math.abs(margins[k]) + 1));
    const ranking = breakTies ? standing : votes;
    for (let k = 1; k < classes; k++) if (ranking[k] > ranking[values[row]]) values[row] = k;
    decision.set(standing, row * classes);
  };
  const vote = classes === 2 ? readPair : readVotes;
  if (!calibrations.length) return { read: vote, prediction: { values, decision } };
  const probabilities = new Float64Array(rows * classes);
  return {
    read(row, scores) {
      vote(row, scores);
      const seconds = scores.map((score, pair) => pairProbability(calibrations[pair], score));
      couple(pairs, seconds, probabilities.subarray(row * classes, (row + 1) * classes));
    },
    prediction: { values, probabilities, decision },
  };
}

export const svc = defineModel({
  type: 'SVC',
  task: 'classification',
  family: 'Support vectors',
  summary:
    'Draws the boundary that leaves the widest margin between classes, bent by a kernel. It does well on up to some tens of thousands of rows with scaled columns.',
  traits: { weights: true, scaleSensitive: true, decisionOnly: true, complexity: 3 },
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
    reader,
  }),
});
