import { risingOrder, sortNumbers } from '../../../foundation/numeric/ordering';
import { takeNumbers } from '../../../table/gather';
import { averagedQuantile, weightedQuantile } from './quantiles';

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
  const cumulative = takeNumbers(weights, order.subarray(0, kept));
  for (let i = 1; i < kept; i++) cumulative[i] += cumulative[i - 1];
  return [takeNumbers(values, order.subarray(0, kept)), cumulative];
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

/** As `takeNumbers`, into a buffer that is used again for each column. */
export function pick(values: Float64Array, rows: Int32Array, buffer: Float64Array): Float64Array {
  const picked = buffer.subarray(0, rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}
