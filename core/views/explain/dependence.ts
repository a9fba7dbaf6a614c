// Friedman's partial dependence: the mean prediction over the same rows, with one column set to each of some values.
import { nearestQuantile } from '../../foundation/numeric/quantiles';
import { indexRange } from '../../foundation/numeric/random';
import { mean } from '../../foundation/numeric/summary';
import type { Threads } from '../../foundation/threads/job';
import { isCoded, takeColumn, takeRows, type CodedColumn, type NumberColumn } from '../../table/table';
import { stackColumns } from '../../table/stack';
import { cellAt, columnOfCells, type Cell } from './made-up-rows';
import { outputOf, predictWith, type Subject } from './subject';

export interface Dependence {
  readonly column: string;
  readonly type: 'numeric' | 'date' | 'categorical';
  /** Rising numbers, or the commonest categories, among which null stands for missing. */
  readonly grid: readonly Cell[];
  /** The mean prediction at each value: one line for a regression, otherwise one for each class. */
  readonly lines: readonly (readonly number[])[];
  /** The share of rows with each value of the grid or, where `isBinned`, in each of equal ranges across it. */
  readonly shares: readonly number[];
  readonly isBinned?: true;
  readonly rows: number;
}

/** A curve costs a prediction for each row at each value, and a report draws several while someone waits. */
const DEPENDENCE_ROWS = 100;
/** Enough points to show a bend, and few enough categories to label. */
const MOST_VALUES = 12;
/** The bars under a curve that show where the rows lie. */
const RANGES = 20;
/** No axis can show more of a label. */
const LONGEST_LABEL = 200;
/** The share of rows beyond each end of a grid, where too few lie to say much. */
const TAIL = 0.025;

type Grid = Pick<Dependence, 'grid' | 'shares' | 'isBinned'>;

function categoryGrid(column: CodedColumn): Grid {
  const counts = new Map<Cell, number>();
  column.codes.forEach((_, row) => counts.set(cellAt(column, row), (counts.get(cellAt(column, row)) ?? 0) + 1));
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_VALUES);
  return { grid: commonest.map(([cell]) => cell), shares: commonest.map(([, count]) => count / column.codes.length) };
}

/** Values that occur, at even steps through the rows, so that the curve is finest where the data is. */
function numberGrid({ values }: NumberColumn): Grid {
  const sorted = values.filter(Number.isFinite).sort();
  const atSteps = (within: Float64Array): number[] => {
    const share = (step: number): number => TAIL + ((1 - 2 * TAIL) * step) / (MOST_VALUES - 1);
    return Array.from({ length: MOST_VALUES }, (_, step) => nearestQuantile(within, share(step)));
  };
  const distinct = Float64Array.from(new Set(sorted));
  if (distinct.length <= MOST_VALUES) {
    const shareOf = (value: number): number => (sorted.lastIndexOf(value) - sorted.indexOf(value) + 1) / values.length;
    return { grid: [...distinct], shares: Array.from(distinct, shareOf) };
  }
  let grid = [...new Set(atSteps(sorted))];
  // A column that is nearly all one value, such as 0, is told by its other values.
  if (grid.length < MOST_VALUES / 2) grid = [...new Set([...grid, ...atSteps(distinct)])].sort((a, b) => a - b);
  const [low, high] = [grid[0], grid.at(-1)!];
  const shares = new Array<number>(RANGES).fill(0);
  for (const value of sorted) {
    if (value >= low && value <= high)
      shares[Math.min(RANGES - 1, Math.floor((RANGES * (value - low)) / (high - low || 1)))] += 1 / values.length;
  }
  return { grid, shares, isBinned: true };
}

/** null for free text, and for a column with fewer than two values. */
export async function dependenceOf(subject: Subject, at: number, threads: Threads): Promise<Dependence | null> {
  const { probes, background } = subject.sample;
  const whole = stackColumns(probes.columns[at], background.columns[at]);
  if (whole.type === 'text') return null;
  const { grid, ...spread } = isCoded(whole) ? categoryGrid(whole) : numberGrid(whole);
  if (grid.length < 2) return null;

  const rows = Math.min(probes.rows, DEPENDENCE_ROWS);
  // The same rows once for each value of the grid.
  const positions = indexRange(rows * grid.length);
  const rowOfPosition = positions.map((position) => position % rows);
  const valueOfPosition = positions.map((position) => Math.floor(position / rows));
  const tiled = takeRows(probes, rowOfPosition);
  const set = takeColumn(columnOfCells(whole, grid), valueOfPosition);
  const prediction = await predictWith(subject, { ...tiled, columns: tiled.columns.with(at, set) }, threads);
  const lines = Array.from({ length: subject.classes || 1 }, (_, k) => {
    const output = outputOf(subject, prediction, k);
    return grid.map((_, point) => mean(output.subarray(point * rows, (point + 1) * rows)));
  });
  const labels = grid.map((cell) => (typeof cell === 'string' ? cell.slice(0, LONGEST_LABEL) : cell));
  return { column: whole.name, type: whole.type, grid: labels, lines, ...spread, rows };
}
