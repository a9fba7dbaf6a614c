// SAMME (Zhu, Zou, Rosset and Hastie, 2009). Its votes add up, so it is stored as gradient boosting is.
import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import type { ParamsOf } from '../../../foundation/base/params';
import { mean, sum } from '../../../foundation/numeric/summary';
import { boostingForm, type FittedBoosting } from '../boosting/fitted';
import { defineModel } from '../define';
import type { TrainingSet } from '../model';
import { argmaxRows } from '../prediction';
import { joinTrees } from '../trees/packed-trees';
import { classCriterion, criterionNamed, growthParams } from '../trees/params';
import { type AdaBoostRound, playRounds, roundMethods, roundParams, SUGGESTED_GRID, TRAITS } from './rounds';

const params = () => ({
  ...roundParams(),
  criterion: classCriterion(),
  ...growthParams(1),
  algorithm: z.literal('SAMME').optional().describe('No effect: SAMME is the only one.'),
});

function boost(settings: ParamsOf<ReturnType<typeof params>>, training: TrainingSet): AdaBoostRound[] {
  const { y, classes } = training;
  return playRounds(
    settings,
    criterionNamed(settings.criterion),
    training,
    ({ layout, grower, shares, grow }, rounds) => {
      grower.draws.fill(1);
      grower.classWeights.fill(1);
      layout.weights!.set(shares);
      const { tree, leafOf } = grow();
      const votes = argmaxRows(tree.leaves, classes.length);
      const isWrong = y.map((label, row) => +(votes[leafOf[row]] !== label));
      const error = mean(isWrong, shares);
      if (error >= 1 - 1 / classes.length) {
        if (rounds.length) return false;
        throw new InputError('AdaBoost’s first tree is no better than a guess; raise max_depth, or use another model.');
      }
      const say = error > 0 ? settings.learning_rate * Math.log(((1 - error) / error) * (classes.length - 1)) : 1;
      rounds.push({ tree, say });
      const emphasis = Math.exp(say);
      isWrong.forEach((wrong, row) => wrong && shares[row] && (shares[row] *= emphasis));
      return error > 0;
    },
  );
}

/** A tree for each score, whose leaves hold what the round's vote adds to it. */
function assemble(rounds: readonly AdaBoostRound[]): FittedBoosting {
  const classes = rounds[0].tree.width;
  const total = sum(rounds.map(({ say }) => say));
  const scored = classes === 2 ? [1] : Array.from({ length: classes }, (_, k) => k);
  const [forVote, againstVote] = classes === 2 ? [2, -2] : [1 / (classes - 1), -1 / (classes - 1) ** 2];
  const trees = rounds.flatMap(({ tree, say }) => {
    const votes = argmaxRows(tree.leaves, classes);
    return scored.map((k) => ({
      ...tree,
      width: 1,
      leafStarts: Int32Array.of(0, votes.length),
      leaves: votes.map((vote) => (say / total) * (vote === k ? forVote : againstVote)),
    }));
  });
  return { link: classes === 2 ? 'logit' : 'softmax', start: scored.map(() => 0), trees: joinTrees(trees) };
}

export const AdaBoostClassifier = defineModel({
  type: 'AdaBoostClassifier',
  task: 'classification',
  family: 'Boosting',
  summary:
    'Grows tiny trees one after another, each paying most attention to the rows that the others got wrong, and lets them vote. It does well on clean labels, but its probabilities stay close to even.',
  traits: { ...TRAITS, scoresInLogOdds: true },
  suggestedGrid: SUGGESTED_GRID,
  params,
  ...roundMethods(boost, assemble, boostingForm),
});
