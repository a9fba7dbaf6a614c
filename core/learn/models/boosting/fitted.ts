import type { Threads } from '../../../foundation/threads/job';
import type { FitContext, Matrix, Prediction, SharedWork, TrainingSet } from '../model';
import { fromProbabilities, sigmoid, softmaxRows } from '../prediction';
import { type PackedTrees, type TreeSplit, treeCount } from '../trees/packed-trees';
import { keyWithout, risingDistinct } from '../trees/params';
import { sumTrees } from '../trees/walk';
import { sumBinnedTrees } from './binned-walk';
import { type KnownCategories, categoriesToBins } from './categories';

/** How a score becomes a prediction: as it is, by exp, by the sigmoid of it or of twice it, or by softmax. */
export type Link = 'identity' | 'log' | 'logit' | 'half-logit' | 'softmax';

/** A stored format. A score is its start plus its trees' leaves, and tree i belongs to score i % start.length. */
export interface FittedBoosting {
  readonly link: Link;
  /** One score for regression or two classes, otherwise one for each class. */
  readonly start: readonly number[];
  /** The learning rate is already in the leaves. */
  readonly trees: PackedTrees;
  /** In histogram boosting, the upper edge of each feature's bins but the last. Thresholds are then bin numbers. */
  readonly cuts?: readonly Float64Array[];
  readonly categories?: KnownCategories;
}

/** A split's threshold in the feature's own unit. With `cuts`, values are compared in double precision. */
export function thresholdOf({ cuts }: FittedBoosting, { feature, threshold }: TreeSplit): number {
  return cuts ? (cuts[feature][threshold] ?? Infinity) : threshold;
}

/** Takes row-major scores, and may overwrite them. */
export function predictFromScores(link: Link, scores: Float64Array, outputs: number): Prediction {
  if (link === 'identity') return { values: scores };
  if (link === 'log') return { values: scores.map(Math.exp) };
  if (link === 'softmax') return fromProbabilities(softmaxRows(scores, outputs), outputs);
  const probabilities = new Float64Array(2 * scores.length);
  for (let row = 0; row < scores.length; row++) {
    const second = sigmoid(link === 'logit' ? scores[row] : 2 * scores[row]);
    probabilities[2 * row] = 1 - second;
    probabilities[2 * row + 1] = second;
    scores[row] = Number(scores[row] > 0);
  }
  return { values: scores, probabilities };
}

/** The prediction after each number of rounds, or after all of them where the fit stopped sooner. */
function predictRounds(fitted: FittedBoosting, x: Matrix, rounds: readonly number[], threads: Threads): Prediction[] {
  const { link, start, trees, cuts } = fitted;
  const stages = rounds.map((round) => Math.min(round * start.length, treeCount(trees)));
  const walk = { trees, x: categoriesToBins(x, fitted.categories), start, stages };
  const staged = cuts ? sumBinnedTrees({ ...walk, cuts }, threads) : sumTrees(walk, threads);
  return staged.map((scores) => predictFromScores(link, scores, start.length));
}

interface BoostingMethods<P> {
  fit(params: P, training: TrainingSet, context: FitContext): FittedBoosting;
  predict(fitted: FittedBoosting, x: Matrix, threads: Threads): Prediction;
  readonly sharedWork: SharedWork<P>;
}

/** A longer run begins with every shorter one, so a search over the parameter `length` fits once. */
export function boostingMethods<Length extends string, P extends Readonly<Record<Length, number>>>(
  length: Length,
  boost: (params: P, training: TrainingSet, threads: Threads) => FittedBoosting,
): BoostingMethods<P> {
  return {
    fit: (params, training, { threads }) => boost(params, training, threads),
    predict: (fitted, x, threads) => predictRounds(fitted, x, [Infinity], threads)[0],
    sharedWork: {
      isExact: true,
      groupKey: (params) => keyWithout(params, length),
      predictGroup(candidates, training, held, context) {
        const rounds = risingDistinct(candidates.map((params) => params[length]));
        const longest = candidates.find((params) => params[length] === rounds.at(-1))!;
        const predictions = predictRounds(boost(longest, training, context.threads), held, rounds, context.threads);
        candidates.forEach((params, index) => context.done(index, predictions[rounds.indexOf(params[length])]));
      },
    },
  };
}
