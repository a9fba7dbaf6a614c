import type { CvSpec } from '../pipeline/pipeline';

export type Effort = 'quick' | 'thorough';

export interface TableSize {
  readonly rows: number;
  readonly columns: number;
  /** 0 for regression. */
  readonly classes: number;
}

/** How much searching a table of this size leaves time for. */
export type Room = 'ample' | 'some' | 'little' | 'scant';

/** Limits in units of `workOf`. They count cells and not seconds, so that every machine writes the same pipeline. */
const BUDGETS = {
  quick: { ample: 120_000, some: 500_000, little: 1_000_000, most: 4_000_000, leastSample: 10_000 },
  thorough: { ample: 1_000_000, some: 4_000_000, little: Infinity, most: 20_000_000, leastSample: 50_000 },
};

/** Tree ensembles take most of a run's time. It grows with the cells, and boosting grows a tree for each of many classes. */
function workPerRow({ columns, classes }: TableSize): number {
  return (columns + 10) * (classes > 2 ? classes / 2 : 1);
}

/** Each boosting round has a cost that does not shrink with the table, which counts as this many rows. */
const OVERHEAD_ROWS = 500;

/** The training rows of a 10,000-row table. */
const EVERYDAY_ROWS = 8000;

function workOf(size: TableSize): number {
  return (size.rows + OVERHEAD_ROWS) * workPerRow(size);
}

export function roomFor(size: TableSize, effort: Effort): Room {
  const { ample, some, little } = BUDGETS[effort];
  // Sampling tames a long table, but not one that is slow for its width or its many classes.
  if (workOf({ ...size, rows: Math.min(size.rows, EVERYDAY_ROWS) }) > little) return 'scant';
  return workOf(size) <= ample ? 'ample' : workOf(size) <= some ? 'some' : 'little';
}

/** A round number of rows that fits the budget; undefined when the whole table does, or nearly. */
export function sampleSize(size: TableSize, effort: Effort): number | undefined {
  const { most, leastSample } = BUDGETS[effort];
  const rows = Math.max(leastSample, Number((most / workPerRow(size)).toPrecision(1)));
  return size.rows > 1.2 * rows ? rows : undefined;
}

/** Few rows make a noisy estimate, which repeats steady; many make a sure one from three folds. */
export function validationFor(
  size: TableSize,
  effort: Effort,
  rarestClassRows: number,
): Pick<CvSpec, 'folds' | 'repeats'> {
  const wanted = ['little', 'scant'].includes(roomFor(size, effort)) && size.rows >= 5000 ? 3 : 5;
  const folds = Math.max(2, Math.min(wanted, rarestClassRows, Math.floor(size.rows / 2)));
  const affordable = Math.floor(BUDGETS[effort].ample / workOf(size));
  return { folds, repeats: size.rows < 1000 ? Math.max(1, Math.min(3, affordable)) : 1 };
}
