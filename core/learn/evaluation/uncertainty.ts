import { mean, variance } from '../../foundation/numeric/summary';

export interface Estimate {
  readonly value: number;
  /** Half the width of its 95% confidence interval. */
  readonly margin: number;
}

const NORMAL_975 = 1.959964;
const NORMAL_95 = 1.644854;

/** Student's quantile: exact for 1 and 2 degrees of freedom, then Fisher's expansion (within 0.2%). */
export function studentQuantile(degrees: number, level: 0.95 | 0.975 = 0.975): number {
  if (degrees === 1) return Math.tan(Math.PI * (level - 0.5));
  if (degrees === 2) return (2 * level - 1) / Math.sqrt(2 * level * (1 - level));
  const z = level === 0.95 ? NORMAL_95 : NORMAL_975;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return terms.reduce((total, term, power) => total + term / degrees ** (power + 1), z);
}

/**
 * The mean of per-fold differences between two models, by Nadeau and Bengio's corrected resampled t-test.
 * Folds share training rows, so the plain standard error would be too small. `heldOutRatio` is a fold's held-out rows
 * over its fitted ones.
 */
export function foldDifference(differences: readonly number[], heldOutRatio: number): Estimate {
  const count = differences.length;
  if (count < 2) return { value: mean(differences), margin: Infinity };
  const error = Math.sqrt(variance(differences, 1) * (1 / count + heldOutRatio));
  return { value: mean(differences), margin: studentQuantile(count - 1) * error };
}

/** Wilson's 95% interval for a share, which stays honest near 0 and 1. */
export function shareInterval(share: number, count: number): readonly [low: number, high: number] {
  const pull = NORMAL_975 ** 2 / count;
  const centre = (share + pull / 2) / (1 + pull);
  const margin = (NORMAL_975 * Math.sqrt((share * (1 - share)) / count + pull / (4 * count))) / (1 + pull);
  return [centre - margin, centre + margin];
}
