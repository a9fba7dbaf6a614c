// AdaBoost.R2 (Drucker, 1997).
import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { indexRange } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import { dot, largestMagnitude } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import { defineModel, type Matrix, type Prediction, type TrainingSet } from '../model';
import { joinTrees, type PackedTrees } from '../trees/packed-trees';
import { growthParams } from '../trees/params';
import { cumulativeShares, drawWeighted } from '../trees/sampling';
import { sumTrees } from '../trees/walk';
import { playRounds, type AdaBoostRound, roundMethods, roundParams, SUGGESTED_GRID, TRAITS } from './rounds';

/** A stored format. The prediction is the trees' weighted median. */
export interface FittedMedianOfTrees {
  readonly voters: PackedTrees;
  readonly weights: Float64Array;
}

/** Rows times trees whose predictions are held at once. */
const HELD_VOTES = 2 ** 20;

const LOSSES = {
  linear: (share: number) => share,
  square: (share: number) => share * share,
  exponential: (share: number) => 1 - Math.exp(-share),
};

function params() {
  // The two limits on rows would count a row once, however often it was drawn; the share of the weight does not.
  const { min_samples_split: _split, min_samples_leaf: _leaf, ...growth } = growthParams(3);
  return {
    ...roundParams(),
    loss: z
      .enum(['linear', 'square', 'exponential'])
      .default('linear')
      .describe('How a row’s error, as a share of the largest, raises its chance of being drawn again.'),
    ...growth,
  };
}

function boost(settings: ParamsOf<ReturnType<typeof params>>, training: TrainingSet): AdaBoostRound[] {
  const { y } = training;
  const growth = { ...settings, min_samples_split: 2, min_samples_leaf: 1 };
  return playRounds(growth, 'squared_error', training, ({ grower, random, shares, grow }, rounds) => {
    const cumulative = cumulativeShares(shares);
    grower.draws.fill(0);
    for (let draw = 0; draw < y.length; draw++) grower.draws[drawWeighted(random, cumulative)]++;
    const { tree, leafOf } = grow();
    const misses = y.map((value, row) => (shares[row] ? Math.abs(tree.leaves[leafOf[row]] - value) : 0));
    const largest = largestMagnitude(misses) || 1;
    const costs = misses.map((miss) => LOSSES[settings.loss](miss / largest));
    const error = dot(shares, costs);
    if (error >= 0.5 && rounds.length) return false;
    const goesOn = error > 0 && error < 0.5;
    const say = goesOn ? settings.learning_rate * Math.log((1 - error) / error) : 1;
    rounds.push({ tree, say });
    costs.forEach((cost, row) => (shares[row] *= Math.exp(say * (cost - 1))));
    return goesOn;
  });
}

function predict({ voters, weights }: FittedMedianOfTrees, x: Matrix, threads: Threads): Prediction {
  const count = weights.length;
  const half = sum(weights) / 2;
  const values = new Float64Array(x.rows);
  const order = indexRange(count);
  const blockRows = Math.ceil(HELD_VOTES / count);
  for (let from = 0; from < x.rows; from += blockRows) {
    const rows = Math.min(blockRows, x.rows - from);
    const block = { ...x, rows, columns: x.columns.map((column) => column.slice(from, from + rows)) };
    const [votes] = sumTrees({ trees: voters, x: block, start: new Float64Array(count), stages: [count] }, threads);
    for (let row = 0, at = 0; row < rows; row++, at += count) {
      order.sort((a, b) => votes[at + a] - votes[at + b] || a - b);
      let rank = 0;
      for (let weight = weights[order[0]]; weight < half; weight += weights[order[rank]]) rank++;
      values[from + row] = votes[at + order[rank]];
    }
  }
  return { values };
}

export const AdaBoostRegressor = defineModel({
  type: 'AdaBoostRegressor',
  task: 'regression',
  family: 'Boosting',
  summary:
    'Grows small trees one after another, each on rows drawn to favour those that the others missed, and takes their weighted median. It does well on smooth targets with few outliers.',
  traits: TRAITS,
  suggestedGrid: SUGGESTED_GRID,
  params,
  ...roundMethods(
    boost,
    (rounds): FittedMedianOfTrees => ({
      voters: joinTrees(rounds.map(({ tree }) => tree)),
      weights: Float64Array.from(rounds, ({ say }) => say),
    }),
    predict,
  ),
});
