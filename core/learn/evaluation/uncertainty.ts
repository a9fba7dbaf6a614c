import { mean, variance } from '../../foundation/numeric/summary';

export interface Estimate {
  readonly value: number;
  /** Half the width of its 95% confidence interval. */
  readonly margin: number;
}

const NORMAL_975 = 1.959964;

/** Student's 97.5% quantile: exact for 1 and 2 degrees of freedom, then Fisher's expansion (within 0.2%). */
export function studentQuantile(degrees: number): number {
  if (degrees === 1) return Math.tan(Math.PI * 0.475);
  if (degrees === 2) return 0.95 / Math.sqrt(2 * 0.975 * 0.025);
  const z = NORMAL_975;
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
 * Folds share training rows, so the plain standard error would be too small.
 */
export function foldDifference(differences: readonly number[], foldsPerRepeat: number): Estimate {
  const count = differences.length;
  if (count < 2) return { value: mean(differences), margin: Infinity };
  const error = Math.sqrt(variance(differences, 1) * (1 / count + 1 / (foldsPerRepeat - 1)));
  return { value: mean(differences), margin: studentQuantile(count - 1) * error };
}

/** Wilson's 95% interval for a share, which stays honest near 0 and 1. */
export function shareInterval(share: number, count: number): readonly [low: number, high: number] {
  const pull = NORMAL_975 ** 2 / count;
  const centre = (share + pull / 2) / (1 + pull);
  const margin = (NORMAL_975 * Math.sqrt((share * (1 - share)) / count + pull / (4 * count))) / (1 + pull);
  return [centre - margin, centre + margin];
}
