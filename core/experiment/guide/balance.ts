import { classCounts, type Dataset } from '../dataset/dataset';

/** Classes are imbalanced when the commonest has this many times the rows of the rarest: 80% against 20%, for two. */
const IMBALANCE_RATIO = 4;

export interface Balance {
  /** Indexes of classes. */
  readonly rarest: number;
  readonly commonest: number;
  readonly isImbalanced: boolean;
}

/** Of equally rare classes the last is taken, which is also the default positive class. */
export function balanceOf(counts: readonly number[]): Balance {
  const fewest = Math.min(...counts.filter((count) => count > 0));
  const most = Math.max(...counts);
  return {
    rarest: counts.lastIndexOf(fewest),
    commonest: counts.indexOf(most),
    isImbalanced: most >= IMBALANCE_RATIO * fewest,
  };
}

/** The one that the guide makes positive. Undefined unless there are two classes. */
export function rarerClass(dataset: Dataset): string | undefined {
  return dataset.classes.length === 2 ? dataset.classes[balanceOf(classCounts(dataset)).rarest] : undefined;
}
