import { type MetricName, advantage, isErrorSize } from './registry';

/** Means this close are tied, and the first wins. */
export const TIE = 1e-12;
/** Errors within this factor of 1 keep the plain tolerance, which is still far below their own size. */
const ORDINARY = 1e6;

/**
 * What to multiply a tolerance for rounding by, when comparing these scores. An error is in the target's unit, so a
 * gap of 1e-12 is nothing between errors in dollars, and may be everything between errors in moles.
 */
export function roundingUnit(metric: MetricName, scores: readonly (number | undefined)[]): number {
  const size = scores.reduce<number>((largest, score) => Math.max(largest, Math.abs(score ?? 0)), 0);
  return isErrorSize(metric) && (size < 1 / ORDINARY || size > ORDINARY) ? size : 1;
}

/** The first of the means that tie for the best. Undefined if there is none. */
export function indexOfBest(metric: MetricName, means: readonly (number | undefined)[]): number | undefined {
  const known = means.filter((mean) => mean !== undefined);
  if (known.length === 0) return undefined;
  const best = known.reduce((a, b) => (advantage(metric, b, a) > 0 ? b : a));
  const tie = TIE * roundingUnit(metric, known);
  return means.findIndex((mean) => mean !== undefined && advantage(metric, best, mean) <= tie);
}

/** Older runs hold the rounding by which a model missed the rows that it memorised. It is shown as no error. */
export function trainingScoreShown(train: number | undefined, heldOut: number | undefined): number | undefined {
  return train !== undefined && Math.abs(train) < 1e-12 * Math.abs(heldOut ?? 0) ? 0 : train;
}
