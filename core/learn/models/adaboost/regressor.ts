// AdaBoost.R2 (Drucker, 1997).
import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { dot, largestMagnitude } from '../../../foundation/numeric/vectors';
import { defineModel } from '../define';
import type { TrainingSet } from '../model';
import { joinTrees } from '../trees/packed-trees';
import { growthParams } from '../trees/params';
import { cumulativeShares, drawWeighted } from '../trees/sampling';
import { type FittedMedianOfTrees, medianOfTreesForm } from './fitted';
import { type AdaBoostRound, playRounds, roundMethods, roundParams, SUGGESTED_GRID, TRAITS } from './rounds';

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
    medianOfTreesForm,
  ),
});
