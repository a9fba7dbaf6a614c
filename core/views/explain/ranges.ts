// How far a figure measured on some held-out rows could be from that of all rows like them, at 95%.
import { mean, sum } from '../../foundation/numeric/summary';
import { rowsByCode } from '../../learn/evaluation/strata';
import { shareInterval, studentQuantile } from '../../learn/evaluation/uncertainty';

export type Range = readonly [low: number, high: number];

/** The rows that a figure is the mean of. */
export interface Measurements {
  readonly values: Float64Array;
  /** 0 leaves a row out. */
  readonly weights: Float64Array;
  /** Equal for rows that are not independent, such as one patient's. */
  readonly units?: Int32Array;
}

/** The spread among fewer rows, groups or blocks than this says next to nothing. */
const FEWEST_UNITS = 3;

/** For a mean error. It is worked out on a log scale, since errors have a long right tail and none is below 0. */
export function errorRange(sample: Measurements): Range | undefined {
  const { centre, margin, count } = spreadOf(sample);
  if (count < FEWEST_UNITS) return undefined;
  const factor = centre > 0 ? Math.exp(margin / centre) : 1;
  return [centre / factor, centre * factor];
}

/**
 * For values of 0 and 1: Wilson's interval. Rows that are weighted or go together count as the fewer independent rows
 * that would give the same margin (Korn and Graubard, 1998).
 */
export function shareRange(sample: Measurements): Range {
  const { centre, margin, count } = spreadOf(sample);
  const { weights, units } = sample;
  const rows = sum(weights) ** 2 / sum(weights.map((weight) => weight ** 2));
  if (!units) return shareInterval(centre, rows);
  const worth =
    count >= FEWEST_UNITS && margin > 0 ? centre * (1 - centre) * (studentQuantile(Infinity) / margin) ** 2 : count;
  return shareInterval(centre, Math.min(rows, worth));
}

/** The weighted mean, with the margin from its cluster-robust standard error. */
function spreadOf({ values, weights, units }: Measurements): { centre: number; margin: number; count: number } {
  const centre = mean(values, weights);
  const pulls = values.map((value, row) => weights[row] * (value - centre));
  const ofUnits = units
    ? rowsByCode(units)
        .filter((rows) => rows.some((row) => weights[row] > 0))
        .map((rows) => rows.reduce((total, row) => total + pulls[row], 0))
    : [...pulls.filter((_, row) => weights[row] > 0)];
  const count = ofUnits.length;
  const error = Math.sqrt((sum(ofUnits.map((pull) => pull ** 2)) * count) / (count - 1)) / sum(weights);
  return { centre, margin: studentQuantile(count - 1) * error, count };
}
