import { sum } from '../../foundation/numeric/summary';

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

/** True class by predicted class. */
export function confusionMatrix(
  y: ArrayLike<number>,
  predicted: ArrayLike<number>,
  classes: number,
  weights?: Float64Array,
): number[][] {
  const matrix = Array.from({ length: classes }, () => new Array<number>(classes).fill(0));
  for (let row = 0; row < y.length; row++) matrix[y[row]][predicted[row]] += weights ? weights[row] : 1;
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
