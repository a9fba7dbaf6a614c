import { indexRange } from '../../foundation/numeric/random';
import { mean } from '../../foundation/numeric/summary';
import { profileColumn } from '../../table/profile';
import { takeNumbers, type NumberColumn, type Table } from '../../table/table';
import { manageableRows, ranksIn, finiteRisingOrder } from './strength';

/** As pandas' `corr` gives them: each pair on the rows that have both. null where one of the two does not vary. */
export interface Correlations {
  readonly names: readonly string[];
  readonly pearson: readonly (readonly (number | null)[])[];
  readonly spearman: readonly (readonly (number | null)[])[];
  readonly rows: number;
  /** Numeric columns that are not among `names`. */
  readonly omitted: number;
}

/** A larger heatmap has no room for its numbers. */
const MOST_COLUMNS = 16;

function pearson(a: Float64Array, b: Float64Array, rows: Int32Array): number | null {
  // Taken from the first row, so that a constant column is exactly 0 throughout.
  const [x, y] = [a, b].map((values) => takeNumbers(values, rows).map((value) => value - values[rows[0]]));
  const [meanX, meanY] = [mean(x), mean(y)];
  let [xx, yy, xy] = [0, 0, 0];
  for (let at = 0; at < rows.length; at++) {
    xx += (x[at] - meanX) ** 2;
    yy += (y[at] - meanY) ** 2;
    xy += (x[at] - meanX) * (y[at] - meanY);
  }
  const r = xy / Math.sqrt(xx * yy);
  return Number.isFinite(r) ? Math.max(-1, Math.min(1, r)) : null;
}

/** Of the numeric columns that vary, those that come first in `preferred`, in that order. */
export function correlationsOf(table: Table, preferred: readonly string[]): Correlations {
  const places = new Map(preferred.map((name, place) => [name, place]));
  const numeric = table.columns
    .filter((column): column is NumberColumn => column.type === 'numeric' && profileColumn(column).distinct > 1)
    .sort((a, b) => (places.get(a.name) ?? places.size) - (places.get(b.name) ?? places.size));
  const rows = manageableRows(table, indexRange(table.rows));
  const columns = numeric.slice(0, MOST_COLUMNS).map(({ name, values: all }) => {
    const values = takeNumbers(all, rows);
    const order = finiteRisingOrder(values);
    return { name, values, order, ranks: ranksIn(values, order) };
  });
  const [linear, ranked] = [0, 1].map(() => columns.map(() => columns.map((): number | null => null)));
  columns.forEach((a, i) =>
    columns.slice(0, i + 1).forEach((b, j) => {
      const sharedBy = (own: typeof a, other: typeof a) =>
        own.order.filter((row) => Number.isFinite(other.values[row]));
      const both = sharedBy(a, b);
      const ranksOf = (own: typeof a, other: typeof a): Float64Array =>
        own.order.length === both.length ? own.ranks : ranksIn(own.values, sharedBy(own, other));
      linear[i][j] = linear[j][i] = pearson(a.values, b.values, both);
      ranked[i][j] = ranked[j][i] = pearson(ranksOf(a, b), ranksOf(b, a), both);
    }),
  );
  const names = columns.map(({ name }) => name);
  return { names, pearson: linear, spearman: ranked, rows: rows.length, omitted: numeric.length - names.length };
}
