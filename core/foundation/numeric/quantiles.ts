/** The point that lies `past` of the way from `low` to `high`. */
type Between = (low: number, high: number, past: number) => number;

/** NumPy's arithmetic, which measures from the nearer end. */
const fromNearerEnd: Between = (low, high, past) =>
  past < 0.5 ? low + (high - low) * past : high - (high - low) * (1 - past);

/** The same point but for its last bit. Models use it, since that bit can decide a split and so change a run's scores. */
export const fromLowEnd: Between = (low, high, past) => low + (high - low) * past;

/** NumPy's default quantile: on a straight line between the two nearest values. */
export function sortedQuantile(sorted: Float64Array, share: number, between = fromNearerEnd): number {
  const position = share * (sorted.length - 1);
  const rank = Math.floor(position);
  return position === rank ? sorted[rank] : between(sorted[rank], sorted[rank + 1], position - rank);
}

/** A few of `sortedQuantile` without the cost of sorting. Reorders `values`, which must hold no NaN. */
export function quantiles(values: Float64Array, shares: readonly number[]): number[] {
  let previous = 0;
  return shares.map((share) => {
    const position = share * (values.length - 1);
    const rank = Math.floor(position);
    const from = rank >= previous ? previous : 0;
    const low = selectRank(values.subarray(from), rank - from);
    previous = rank;
    if (position === rank) return low;
    let high = Infinity;
    for (let i = rank + 1; i < values.length; i++) if (values[i] < high) high = values[i];
    return fromNearerEnd(low, high, position - rank);
  });
}

/** The nearest of the values themselves, as NumPy's `method="nearest"` but that a half rounds up. */
export function nearestQuantile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))];
}

/** The first value, in rising order, at which the running weight reaches `share` of the whole. */
export function weightedLowerQuantile(values: Float64Array, weights: Float64Array, share: number): number {
  const order = Int32Array.from(values.keys())
    .filter((row) => weights[row] > 0)
    .sort((a, b) => values[a] - values[b]);
  const wanted = share * order.reduce((total, row) => total + weights[row], 0);
  let reached = 0;
  return values[order.find((row) => (reached += weights[row]) >= wanted) ?? order.at(-1)!];
}

/** Hoare's selection, in linear time where sorting is not. Leaves no smaller value after `rank`. */
function selectRank(values: Float64Array, rank: number): number {
  let first = 0;
  let last = values.length - 1;
  for (let round = 0; first < last; round++) {
    // An order that defeats the pivots must not cost quadratic time.
    if (round === 64) return values.subarray(first, last + 1).sort()[rank - first];
    const [a, b, c] = [values[first], values[(first + last) >>> 1], values[last]];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let i = first;
    let j = last;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (rank <= j) last = j;
    else if (rank >= i) first = i;
    else break;
  }
  return values[rank];
}

/** How many of the sorted values are no larger than `value`. */
export function countUpTo(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The position of the first sorted value that passes a test which all later ones pass too; with none, their number. */
export function firstWhere(sorted: ArrayLike<number>, holds: (value: number) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(sorted[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
