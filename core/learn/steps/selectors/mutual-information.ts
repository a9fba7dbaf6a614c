// Mutual information from nearest neighbours: with a number by Kraskov and others (2004), with classes by Ross (2014).
import { risingOrder } from '../../../foundation/numeric/ordering';
import { firstWhere } from '../../../foundation/numeric/quantiles';
import { RandomState } from '../../../foundation/numeric/random';
import { mean, standardDeviation } from '../../../foundation/numeric/summary';
import { takeNumbers } from '../../../table/table';
import { rowsByCode } from '../../evaluation/strata';
import { numericMatrix } from '../matrix';
import { normalDraws } from '../normal';
import { usableScale } from '../scalers/fitted';
import type { LabelledTable } from '../step';

/** scikit-learn's default. */
const NEIGHBOURS = 3;
/** The estimates need distinct values, so each is shaken by this share of the column's size. */
const NOISE = 1e-10;

export function mutualInformation({ table, y, classes }: LabelledTable): Float64Array {
  const normal = normalDraws(new RandomState(0));
  const columns = shaken(numericMatrix(table, 'It').columns, normal);
  // The digamma function at 1, 2, 3…, less a constant that cancels.
  const digamma = new Float64Array(table.rows + 2);
  for (let count = 2; count < digamma.length; count++) digamma[count] = digamma[count - 1] + 1 / (count - 1);
  const [target] = classes.length ? [y] : shaken([y], normal);
  const estimate = classes.length ? withClasses : withNumber;
  return Float64Array.from(columns, (values) => Math.max(0, estimate(values, target, digamma)));
}

function shaken(columns: readonly Float64Array[], normal: () => number): Float64Array[] {
  const scaled = columns.map((values) => {
    const scale = usableScale(standardDeviation(values));
    return values.map((value) => value / scale);
  });
  const sizes = scaled.map((values) => NOISE * Math.max(1, mean(values.map(Math.abs))));
  for (let row = 0; row < scaled[0].length; row++) scaled.forEach((values, j) => (values[row] += sizes[j] * normal()));
  return scaled;
}

/** How many of the sorted values are nearer than `radius` to `centre`, which is one of them. */
function countNearer(sorted: Float64Array, centre: number, radius: number): number {
  const beyond = firstWhere(sorted, (value) => value - centre >= radius);
  return Math.max(1, beyond - firstWhere(sorted, (value) => centre - value < radius));
}

/** The distance to a point's kth neighbour, by the larger of the gaps along `sorted` and along `other`. */
function radiusAt(at: number, k: number, sorted: Float64Array, other: Float64Array): number {
  const nearest = new Array<number>(k).fill(Infinity);
  for (let left = at - 1, right = at + 1; ;) {
    const leftGap = left >= 0 ? sorted[at] - sorted[left] : Infinity;
    const rightGap = right < sorted.length ? sorted[right] - sorted[at] : Infinity;
    const gap = Math.min(leftGap, rightGap);
    if (gap >= nearest[k - 1]) return nearest[k - 1];
    const distance = Math.max(gap, Math.abs(other[leftGap === gap ? left-- : right++] - other[at]));
    if (distance >= nearest[k - 1]) continue;
    nearest[k - 1] = distance;
    nearest.sort((a, b) => a - b);
  }
}

function withClasses(values: Float64Array, y: Float64Array, digamma: Float64Array): number {
  const classes = rowsByCode(y).flatMap((rows) => (rows.length > 1 ? [takeNumbers(values, rows).sort()] : []));
  const all = Float64Array.from(classes.flatMap((members) => [...members])).sort();
  let total = 0;
  for (const members of classes) {
    const k = Math.min(NEIGHBOURS, members.length - 1);
    members.forEach((value, at) => {
      total +=
        digamma[k] - digamma[members.length] - digamma[countNearer(all, value, radiusAt(at, k, members, members))];
    });
  }
  return digamma[all.length] + total / all.length;
}

function withNumber(values: Float64Array, y: Float64Array, digamma: Float64Array): number {
  const rows = values.length;
  if (rows <= NEIGHBOURS) return 0;
  // The search runs along the target, which has fewer ties than a 0/1 column.
  const order = risingOrder(y);
  const [targets, features, sorted] = [takeNumbers(y, order), takeNumbers(values, order), values.toSorted()];
  let total = 0;
  for (let at = 0; at < rows; at++) {
    const radius = radiusAt(at, NEIGHBOURS, targets, features);
    total += digamma[countNearer(sorted, features[at], radius)] + digamma[countNearer(targets, targets[at], radius)];
  }
  return digamma[rows] + digamma[NEIGHBOURS] - total / rows;
}
