// What both kinds of AdaBoost share: trees grown one after another on one layout of the rows, each with a say.
import * as z from 'zod';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import { randomState } from '../common-params';
import type { Fitting, ModelForm, TrainingSet } from '../model';
import { sharingRounds } from '../shared-work';
import { attachGrowers, type Grower } from '../trees/grower';
import { type PackedTrees, treeAt, TreeWriter } from '../trees/packed-trees';
import { type GrowthParams, limitsOf, rulesOf, treeTotal } from '../trees/params';
import { nextSeed } from '../trees/sampling';
import { type Criterion, type TrainingLayout, withTrainingLayout } from '../trees/training-layout';

export const roundParams = () => ({
  n_estimators: treeTotal(50, 'The most trees. It stops sooner if one is perfect, or no better than chance.'),
  learning_rate: z.number().positive().default(1).describe('Scales each tree’s say. Smaller values need more trees.'),
  estimator: z.null().optional().describe('Only null, a decision tree; give the tree’s parameters directly.'),
  random_state: randomState(),
});

export const TRAITS = { weights: true, precision: 'single', complexity: 4, cost: 'heavy' } as const;
export const SUGGESTED_GRID = { n_estimators: [50, 100, 200], learning_rate: [0.1, 0.5, 1] };

export interface AdaBoostRound {
  readonly tree: PackedTrees;
  readonly say: number;
}

interface Boosting {
  readonly layout: TrainingLayout;
  readonly grower: Grower;
  readonly random: RandomState;
  /** Each row's share of the attention. They add up to 1. */
  readonly shares: Float64Array;
  /** Grows the next tree on the grower's draws, and gives each training row's leaf. */
  grow(): { tree: PackedTrees; leafOf: Int32Array };
}

type RoundParams = GrowthParams & { readonly n_estimators: number; readonly random_state: number | null };

/** `play` makes a round and changes the shares; it returns false when there is to be no other. */
export function playRounds(
  params: RoundParams,
  criterion: Criterion,
  training: TrainingSet,
  play: (boosting: Boosting, rounds: AdaBoostRound[]) => boolean,
): AdaBoostRound[] {
  const { x, y, weights, classes } = training;
  const shares = weights?.slice() ?? y.map(() => 1);
  // A classifier's trees weigh the rows, and a regressor's draw them.
  const laidOut = { ...training, weights: classes.length ? shares : undefined };
  const rules = rulesOf(params, x.rows, x.columns.length);
  return withTrainingLayout(laidOut, { criterion, lanes: 1 }, (layout) =>
    attachGrowers(
      layout,
      rules,
    )((grower) => {
      const [limits, features] = [limitsOf(params, x.rows), indexRange(x.columns.length)];
      const writer = new TreeWriter(classes.length || 1);
      const random = new RandomState(params.random_state ?? 0);
      const rounds: AdaBoostRound[] = [];
      for (let goesOn = true; goesOn && rounds.length < params.n_estimators;) {
        const total = sum(shares);
        if (!(total > 0 && total < Infinity)) break;
        shares.forEach(
          (share, row) => (shares[row] = weights?.[row] === 0 ? 0 : Math.max(Number.EPSILON, share / total)),
        );
        const seed = nextSeed(random);
        const grow = () => {
          grower.grow(seed, features, limits);
          grower.finish(limits, writer);
          const tree = writer.take();
          return { tree, leafOf: grower.leafOfEachRow(treeAt(tree, 0)) };
        };
        goesOn = play({ layout, grower, random, shares, grow }, rounds);
      }
      return rounds;
    }),
  );
}

export function roundMethods<P extends { readonly n_estimators: number }, Fitted>(
  boost: (params: P, training: TrainingSet) => AdaBoostRound[],
  assemble: (rounds: readonly AdaBoostRound[]) => Fitted,
  form: ModelForm<Fitted>,
): Fitting<P, Fitted> {
  return {
    fit: (params, training) => assemble(boost(params, training)),
    sharedWork: sharingRounds('n_estimators', (longest: P, counts, training, held, threads) => {
      const rounds = boost(longest, training);
      return counts.map((count) => form.predict(assemble(rounds.slice(0, count)), held, threads));
    }),
  };
}
