// The definitions of a quantile that scikit-learn's boosting uses, each in its own place. All take sorted values.
import { firstWhere } from '../../../foundation/numeric/quantiles';

/** The first value at which the distribution function reaches `share`. */
export function lowerQuantile(sorted: Float64Array, share: number): number {
  // By way of a percentage, so that a share that falls on a step rounds to the same side as scikit-learn's.
  return sorted[Math.max(0, Math.ceil(((share * 100) / 100) * sorted.length) - 1)];
}

/** As `lowerQuantile`, but midway to the next value where the function stays at `share`. */
export function averagedQuantile(sorted: Float64Array, share: number): number {
  const position = sorted.length * share - 1;
  const below = Math.floor(position);
  if (below < 0) return sorted[0];
  const above = sorted[Math.min(below + 1, sorted.length - 1)];
  return position === below ? above - (above - sorted[below]) / 2 : above;
}

/** `averagedQuantile` under positive weights, given as their running sum. */
export function weightedQuantile(sorted: Float64Array, cumulative: Float64Array, share: number): number {
  const last = sorted.length - 1;
  const target = share * cumulative[last];
  const low = Math.min(
    last,
    firstWhere(cumulative, (total) => total >= target),
  );
  return cumulative[low] - target > Number.EPSILON ? sorted[low] : (sorted[low] + sorted[Math.min(low + 1, last)]) / 2;
}
