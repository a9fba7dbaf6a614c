import { mean, sum } from '../../foundation/numeric/summary';

export type Confusion = readonly (readonly number[])[];

export interface ClassScores {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  /** Rows that are of the class. */
  readonly support: number;
  /** Rows that were given the class. */
  readonly predicted: number;
}

export type LabelScores = Record<'accuracy' | 'balanced_accuracy' | 'precision' | 'recall' | 'f1', number>;

/** True class by predicted class. */
export function confusionMatrix(y: ArrayLike<number>, predicted: ArrayLike<number>, classes: number): number[][] {
  const matrix = Array.from({ length: classes }, () => new Array<number>(classes).fill(0));
  for (let row = 0; row < y.length; row++) matrix[y[row]][predicted[row]]++;
  return matrix;
}

/** A ratio with nothing to divide by is 0, as in scikit-learn. */
export function scoresPerClass(matrix: Confusion): ClassScores[] {
  return matrix.map((row, k) => {
    const hits = row[k];
    const support = sum(row);
    const predicted = matrix.reduce((total, other) => total + other[k], 0);
    return {
      precision: hits && hits / predicted,
      recall: hits && hits / support,
      f1: hits && (2 * hits) / (support + predicted),
      support,
      predicted,
    };
  });
}

/** For the `positive` class if there is one; otherwise averaged over the classes that occur or were predicted. */
export function labelScores(matrix: Confusion, positive?: number): LabelScores {
  const perClass = scoresPerClass(matrix);
  const counted =
    positive === undefined
      ? perClass.filter(({ support, predicted }) => support + predicted > 0)
      : [perClass[positive]];
  return {
    accuracy: sum(matrix.map((row, k) => row[k])) / sum(perClass.map(({ support }) => support)),
    balanced_accuracy: mean(perClass.filter(({ support }) => support > 0).map(({ recall }) => recall)),
    precision: mean(counted.map(({ precision }) => precision)),
    recall: mean(counted.map(({ recall }) => recall)),
    f1: mean(counted.map(({ f1 }) => f1)),
  };
}
