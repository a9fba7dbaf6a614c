import histograms from '../../../../build/kernels/histograms';
import { roundUp } from '../../../foundation/numeric/kernel';
import { risingOrder, sortNumbers } from '../../../foundation/numeric/ordering';
import { pick } from './holdout';
import { averagedQuantile, weightedQuantile } from './quantiles';

export const MISSING_BIN = 255;
/** Columns are binned in pieces that stay in the cache. */
export const PIECE_ROWS = 2 ** 13;

/**
 * The distance between columns of bins. The kernel's vectors may run on to the end of a cache line, and an odd number
 * of lines keeps the columns from competing for the same ones.
 */
export function strideFor(rows: number): number {
  return roundUp(rows, 64) | 64;
}

/** The distinct values of sorted ones, or nothing if there are more than `most`. */
function distinctValues(sorted: Float64Array, most: number): number[] | undefined {
  const distinct: number[] = [];
  for (let i = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[i - 1] && distinct.push(sorted[i]) > most) return undefined;
  }
  return distinct;
}

/** One-hot columns need no sorting. */
function twoValues(values: Float64Array): number[] | undefined {
  const first = values[0];
  let second = first;
  for (let i = 0; i < values.length && second === first; i++) second = values[i];
  for (let i = 0; i < values.length; i++) {
    if ((Number(values[i] === first) | Number(values[i] === second)) === 0) return undefined;
  }
  return first === second ? [first] : [Math.min(first, second), Math.max(first, second)];
}

function sortPresent(values: Float64Array): Float64Array {
  // NaN sorts last.
  let present = sortNumbers(values).length;
  while (Number.isNaN(values[present - 1])) present--;
  return values.subarray(0, present);
}

function sortWeighted(values: Float64Array, weights: Float64Array): [sorted: Float64Array, cumulative: Float64Array] {
  const order = risingOrder(values);
  let kept = 0;
  for (const row of order) if (weights[row] > 0 && !Number.isNaN(values[row])) order[kept++] = row;
  const cumulative = pick(weights, order.subarray(0, kept));
  for (let i = 1; i < kept; i++) cumulative[i] += cumulative[i - 1];
  return [pick(values, order.subarray(0, kept)), cumulative];
}

/**
 * The upper edges of all bins but the last: between neighbours where values are few, and otherwise at quantiles, as
 * in scikit-learn. `values` is reordered.
 */
export function findCuts(values: Float64Array, maxBins: number, weights?: Float64Array): Float64Array {
  const between = (distinct: number[]) => Float64Array.from(distinct.slice(1), (value, i) => (distinct[i] + value) / 2);
  const pair = twoValues(values);
  if (pair) return between(pair);
  const [sorted, cumulative] = weights ? sortWeighted(values, weights) : [sortPresent(values)];
  const distinct = distinctValues(sorted, maxBins);
  if (distinct) return between(distinct);
  const cuts = Array.from({ length: maxBins - 1 }, (_, i) => {
    const share = ((i + 1) * (100 / maxBins)) / 100;
    return cumulative ? weightedQuantile(sorted, cumulative, share) : averagedQuantile(sorted, share);
  });
  return Float64Array.from(new Set(cuts)).sort();
}

/** Writes the bin of each value, and returns whether any is missing. */
export function binValues(values: Float64Array, cuts: Float64Array, bins: Uint8Array): boolean {
  return histograms.scratch(9 * PIECE_ROWS + 8 * 256, (space) => {
    const edges = space.array(Float64Array, 256).fill(Infinity);
    const piece = space.array(Float64Array, PIECE_ROWS);
    const binned = space.array(Uint8Array, PIECE_ROWS);
    const rough = space.array(Float32Array, 272).byteOffset;
    edges.set(cuts);
    let anyMissing = false;
    for (let first = 0; first < values.length; first += PIECE_ROWS) {
      const rows = Math.min(PIECE_ROWS, values.length - first);
      piece.set(values.subarray(first, first + rows));
      if (space.exports.findBins(piece.byteOffset, rows, edges.byteOffset, rough, binned.byteOffset)) {
        anyMissing = true;
      }
      bins.set(binned.subarray(0, rows), first);
    }
    return anyMissing;
  });
}
