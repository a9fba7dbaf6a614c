import type { Threads } from '../../../foundation/threads/job';
import type { Link, Matrix, ModelForm, Prediction } from '../model';
import { predictFromScores } from '../prediction';
import { type PackedTrees, treeCount } from './packed-trees';
import { sumTrees } from './walk';

/** A stored format. The prediction is the mean of the trees' leaves: one value, or a probability for each class. */
export interface FittedForest {
  /** 0 for regression. */
  readonly classes: number;
  readonly trees: PackedTrees;
}

const linkOfForest = (classes: number): Link => (classes ? 'shares' : 'identity');

/** The prediction of the first so many trees, for each number in `stages`. */
export function predictStages(
  { classes, trees }: FittedForest,
  x: Matrix,
  stages: number[],
  threads: Threads,
): Prediction[] {
  return sumTrees({ trees, x, start: new Float64Array(trees.width), stages }, threads).map((sums, stage) => {
    for (let i = 0; i < sums.length; i++) sums[i] /= stages[stage];
    return predictFromScores(linkOfForest(classes), sums, classes);
  });
}

export const forestForm: ModelForm<FittedForest> = {
  traits: { missingValues: true },
  predict: (fitted, x, threads) => predictStages(fitted, x, [treeCount(fitted.trees)], threads)[0],
  trees: ({ classes, trees }) => ({
    link: linkOfForest(classes),
    start: new Array<number>(trees.width).fill(0),
    trees,
    isAveraged: true,
  }),
};
