// How strongly each column goes with the target, on one scale for every type: 0 is no relation, and 1 decides it.
// The column is cut into groups. For a number it is then the correlation ratio of the target's ranks, and for classes
// Cramér's V; with two classes they are the same. Each is corrected for what that many groups would give by chance.
import { correlationRatio } from '../../experiment/guide/measures/association';
import { RandomState } from '../../foundation/numeric/random';
import { countCodes, rowsByCode, rowsWhere } from '../../learn/evaluation/strata';
import { isCoded, isMissing, takeColumn, type Column, type Table } from '../../table/table';

export interface Strength {
  readonly name: string;
  readonly strength: number;
}

const MOST_ROWS = 20_000;
const MOST_CELLS = 4_000_000;
const RANGES = 10;
/** Rarer categories form one group, since a group of one row fits it perfectly. */
const FEWEST_IN_GROUP = 5;

/** Those of `rows`, or a seeded sample where the table is large. */
export function manageableRows(table: Table, rows: Int32Array): Int32Array {
  const most = Math.max(1000, Math.min(MOST_ROWS, Math.floor(MOST_CELLS / table.columns.length)));
  if (rows.length <= most) return rows;
  new RandomState(0).shuffle(rows);
  return rows.slice(0, most).sort();
}

/** Ties share their mean rank. `order` lists the rows to rank, by rising value; the others get NaN. */
export function ranksIn(values: Float64Array, order: Int32Array): Float64Array {
  const ranks = new Float64Array(values.length).fill(NaN);
  for (let first = 0, end = 0; first < order.length; first = end) {
    while (end < order.length && values[order[end]] === values[order[first]]) end++;
    for (let at = first; at < end; at++) ranks[order[at]] = (first + end - 1) / 2;
  }
  return ranks;
}

export function finiteRisingOrder(values: Float64Array): Int32Array {
  return rowsWhere(values.length, (row) => Number.isFinite(values[row])).sort((a, b) => values[a] - values[b]);
}

/** Missing values are group 0. */
function groupsOf(column: Column): Int32Array {
  if (isCoded(column)) {
    const shifted = column.codes.map((code) => code + 1);
    const counts = countCodes(shifted, column.levels.length + 1);
    const numbers = new Map([[0, 0]]);
    return shifted.map((code) => {
      const key = code > 0 && counts[code] < FEWEST_IN_GROUP ? -1 : code;
      return numbers.get(key) ?? numbers.set(key, numbers.size).get(key)!;
    });
  }
  const sorted = column.values.filter(Number.isFinite).sort();
  const distinct = [...new Set(sorted)];
  const deciles = Array.from(
    { length: RANGES - 1 },
    (_, step) => sorted[Math.floor(((step + 1) * (sorted.length - 1)) / RANGES)],
  );
  const cuts = distinct.length <= RANGES ? distinct : [...new Set(deciles)];
  return Int32Array.from(column.values, (value) => {
    const range = cuts.findIndex((cut) => value <= cut);
    return Number.isNaN(value) ? 0 : 1 + (range < 0 ? cuts.length : range);
  });
}

const sizeOf = (groups: Int32Array): number => groups.reduce((most, group) => Math.max(most, group), 0) + 1;
const occupied = (counts: Int32Array): number => counts.filter((count) => count > 0).length;

/** With Bergsma's correction. */
function cramersV(groups: Int32Array, classes: Int32Array): number {
  const rows = groups.length;
  const [byGroup, byClass] = [groups, classes].map((codes) => countCodes(codes, sizeOf(codes)));
  const cells = new Map<number, number>();
  groups.forEach((group, row) => {
    const cell = group * byClass.length + classes[row];
    cells.set(cell, (cells.get(cell) ?? 0) + 1);
  });
  let phiSquared = -1;
  for (const [cell, count] of cells)
    phiSquared += count ** 2 / (byGroup[Math.floor(cell / byClass.length)] * byClass[cell % byClass.length]);
  const [r, c] = [occupied(byGroup) - 1, occupied(byClass) - 1];
  const most = Math.min(r - r ** 2 / (rows - 1), c - c ** 2 / (rows - 1));
  return Math.sqrt(Math.max(0, phiSquared - (r * c) / (rows - 1)) / most);
}

/** Every column but the target, the strongest first. `target` is coded for classification. */
export function strengthsOf(table: Table, target: Column): { rows: number; columns: Strength[] } {
  const isKnown = (row: number): boolean =>
    isCoded(target) ? !isMissing(target, row) : Number.isFinite(target.values[row]);
  const rows = manageableRows(table, rowsWhere(table.rows, isKnown));
  const outcome = takeColumn(target, rows);
  const ranks = isCoded(outcome) ? undefined : ranksIn(outcome.values, finiteRisingOrder(outcome.values));
  const columns = table.columns
    .filter(({ name }) => name !== target.name)
    .map((column) => {
      const groups = groupsOf(takeColumn(column, rows));
      const strength = isCoded(outcome)
        ? cramersV(groups, outcome.codes)
        : correlationRatio(rowsByCode(groups), ranks!);
      return { name: column.name, strength: Number.isFinite(strength) ? Math.min(1, strength) : 0 };
    });
  return { rows: rows.length, columns: columns.sort((a, b) => b.strength - a.strength) };
}
