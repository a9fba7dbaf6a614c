import type { Threads } from '../../../foundation/threads/job';
import type { KnownCategories, Matrix, ModelForm, Prediction, TreeEnsemble } from '../model';
import { predictFromScores } from '../prediction';
import { treeCount, type TreeSplit } from '../trees/packed-trees';
import { sumTrees } from '../trees/walk';
import { sumBinnedTrees } from './binned-walk';

/** A stored format. There is one score for regression or two classes, and the learning rate is already in the leaves. */
export type FittedBoosting = Omit<TreeEnsemble, 'isAveraged'>;

/** A split's threshold in the feature's own unit. With `cuts`, values are compared in double precision. */
export function thresholdOf({ cuts }: FittedBoosting, { feature, threshold }: TreeSplit): number {
  return cuts ? (cuts[feature][threshold] ?? Infinity) : threshold;
}

/** The prediction after each number of rounds, or after all of them where the fit stopped sooner. */
export function predictRounds(
  fitted: FittedBoosting,
  x: Matrix,
  rounds: readonly number[],
  threads: Threads,
): Prediction[] {
  const { link, start, trees, cuts } = fitted;
  const stages = rounds.map((round) => Math.min(round * start.length, treeCount(trees)));
  const walk = { trees, x: categoriesToBins(x, fitted.categories), start, stages };
  const staged = cuts ? sumBinnedTrees({ ...walk, cuts }, threads) : sumTrees(walk, threads);
  return staged.map((scores) => predictFromScores(link, scores, start.length));
}

/** Replaces each category by the number of its bin, and one that is not known by NaN. */
export function categoriesToBins(x: Matrix, known: KnownCategories | undefined): Matrix {
  if (!known) return x;
  const columns = x.columns.map((values, column) => {
    const categories = known[column];
    if (!categories) return values;
    const binOf = new Map(Array.from<string | number>(categories).map((category, bin) => [category, bin]));
    const bins = x.labels?.[column]?.map((label) => binOf.get(label) ?? NaN);
    const numbered = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++)
      numbered[row] = (bins ? bins[values[row]] : binOf.get(values[row])) ?? NaN;
    return numbered;
  });
  return { rows: x.rows, names: x.names, columns };
}

export const boostingForm: ModelForm<FittedBoosting> = {
  predict: (fitted, x, threads) => predictRounds(fitted, x, [Infinity], threads)[0],
  trees: (fitted) => fitted,
};

export const binnedBoostingForm = { ...boostingForm, traits: { missingValues: true, categories: true } };
