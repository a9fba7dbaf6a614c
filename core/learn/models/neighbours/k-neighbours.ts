import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { ignoredParams } from '../common-params';
import { defineModel } from '../define';
import type { SharedWork, TrainingSet } from '../model';
import { type FittedNeighbours, toPrediction } from './fitted';
import { DISTANCE_NAMES, metricNamed } from './metric';
import { pollNeighbours } from './search';

/** Predicted numbers held at once; a search that needs more finds the neighbours again for the next candidates. */
const GROUP_OUTPUTS = 2 ** 23;

const params = () => ({
  n_neighbors: z
    .int()
    .min(1)
    .default(5)
    .describe('How many of the nearest rows are asked. More gives a smoother model.'),
  weights: z
    .enum(['uniform', 'distance'])
    .nullable()
    .default('uniform')
    .describe('"uniform" counts the neighbours equally; "distance" weighs each by the inverse of its distance.'),
  p: z
    .number()
    .positive()
    .default(2)
    .describe('The power of the Minkowski distance: 1 adds up the gaps and 2 is the straight line.'),
  metric: z.enum(DISTANCE_NAMES).default('minkowski').describe('How distance is measured. Only "minkowski" uses p.'),
  metric_params: z.null().optional().describe('No effect: none of the distances takes further settings.'),
  algorithm: z
    .enum(['auto', 'ball_tree', 'kd_tree', 'brute'])
    .optional()
    .describe('No effect: the search is always exact.'),
  leaf_size: z.int().min(1).optional().describe('No effect: the search sizes its own tree.'),
  ...ignoredParams(),
});

type NeighbourParams = ParamsOf<ReturnType<typeof params>>;

function fit({ n_neighbors, weights, metric, p }: NeighbourParams, { x, y, classes }: TrainingSet): FittedNeighbours {
  if (n_neighbors > x.rows) {
    throw new InputError(`n_neighbors is ${n_neighbors} but only ${x.rows} rows are being fitted; lower it.`);
  }
  return {
    columns: x.columns,
    y,
    classes: classes.length,
    metric: metricNamed(metric, p),
    neighbours: n_neighbors,
    weights: weights ?? 'uniform',
  };
}

const sharedWork: SharedWork<NeighbourParams> = {
  isExact: true,
  groupKey: ({ metric, p }) => JSON.stringify(metricNamed(metric, p)),
  predictGroup(candidates, training, held, context) {
    const fits = candidates.flatMap((candidateParams, candidate) => {
      try {
        return [{ candidate, fitted: fit(candidateParams, training) }];
      } catch (error) {
        context.fail(candidate, error);
        return [];
      }
    });
    const classes = training.classes.length;
    const atOnce = Math.max(1, Math.floor(GROUP_OUTPUTS / (held.rows * classes + held.rows + 1)));
    for (let first = 0; first < fits.length; first += atOnce) {
      const part = fits.slice(first, first + atOnce);
      const polls = part.map(({ fitted: { neighbours, weights } }) => ({ neighbours, weights }));
      pollNeighbours(part[0].fitted, polls, held, context.threads).forEach((votes, index) =>
        context.done(part[index].candidate, toPrediction(votes, classes)),
      );
    }
  },
};

const common = {
  family: 'Neighbours',
  traits: { scaleSensitive: true, oneClass: true, complexity: 3, cost: 'pairwise' as const },
  suggestedGrid: { n_neighbors: [1, 3, 5, 9, 15, 25, 51], weights: ['uniform', 'distance'], p: [1, 2] },
  params,
  fit,
  sharedWork,
};

export const KNeighborsClassifier = defineModel({
  ...common,
  type: 'KNeighborsClassifier',
  task: 'classification',
  summary:
    'Finds the training rows most like a new one and lets them vote on its class. It does well with a few columns that all matter and share a scale.',
});

export const KNeighborsRegressor = defineModel({
  ...common,
  type: 'KNeighborsRegressor',
  task: 'regression',
  summary:
    'Finds the training rows most like a new one and averages their targets. It does well with a few columns that all matter and share a scale.',
});
