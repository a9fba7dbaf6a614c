// Budgets count cells and rounds, never seconds, so that every machine writes the same pipeline. Their sizes are
// judgements that trade a better score against waiting, and Thorough gets three to eight times what Quick does.
import type { CvSpec, Effort } from '../pipeline/pipeline';

export interface TableSize {
  readonly rows: number;
  readonly columns: number;
  /** 0 for regression. */
  readonly classes: number;
}

/** How much searching a table of this size leaves time for. */
export type Room = 'ample' | 'some' | 'little' | 'scant';

/** In units of `workOf`: the most for each `Room`, and the `most` before a sample is taken. `leastSample` is in rows. */
const BUDGETS = {
  quick: { ample: 120_000, some: 500_000, little: 1_000_000, most: 4_000_000, leastSample: 10_000 },
  thorough: { ample: 1_000_000, some: 4_000_000, little: Infinity, most: 20_000_000, leastSample: 50_000 },
};

/**
 * Tree ensembles take most of a run's time. It grows with the cells, and boosting grows a tree for each of many
 * classes. Here and below, a row's own cost, such as its gradient, counts as ten columns.
 */
function workPerRow({ columns, classes }: TableSize): number {
  return (columns + 10) * (classes > 2 ? classes / 2 : 1);
}

/** Each boosting round has a cost that does not shrink with the table, which counts as this many rows. */
const OVERHEAD_ROWS = 500;

/** The training rows of a 10,000-row table, which is the smallest sample that Quick takes. */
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

/** Under this many training rows, folds are repeated: a fold is then small enough to be noisy, and quick to fit. */
const FEW_ROWS = { quick: 400, thorough: 1000 };

/** Few rows make a noisy estimate, which repeats steady; many make a sure one from three folds. */
export function validationFor(size: TableSize, effort: Effort, mostFolds: number): Pick<CvSpec, 'folds' | 'repeats'> {
  const wanted = ['little', 'scant'].includes(roomFor(size, effort)) && size.rows >= 5000 ? 3 : 5;
  const folds = Math.max(2, Math.min(wanted, mostFolds, Math.floor(size.rows / 2)));
  const repeats = size.rows < FEW_ROWS[effort] && roomFor(size, effort) === 'ample' ? 2 : 1;
  return { folds, repeats };
}

/** One model's share of a run. */
export interface Allowance extends TableSize {
  readonly effort: Effort;
  /** Its folds and its final fit, counted in fits on all the training rows. */
  readonly fits: number;
}

/** Cells that one model may visit in all of its fits. */
const CELLS = {
  quick: { boosting: 1.5e9, forest: 1e8 },
  thorough: { boosting: 5e9, forest: 3e8 },
};

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** The histograms of a round cost as much as this many rows, or less where there are too few rows to fill them. */
const HISTOGRAM_ROWS = { least: 1000, most: 3000 };
/** A table of fewer rows gets less of the budget, down to this share, since nobody expects to wait for it. */
const ROWS_FOR_WHOLE_BUDGET = 2500;
const LEAST_SHARE = 0.4;
/** With fewer rounds or trees than these, a model would not be worth its place, whatever the budget. */
const LEAST_ROUNDS = 50;
const LEAST_TREES = 40;

/** The rounds that boosting can afford with trees of this size, up to `wanted`. */
export function affordableRounds(
  { rows, columns, classes, effort, fits }: Allowance,
  leaves: number,
  wanted: number,
): number {
  const overhead = clamp(4 * rows, HISTOGRAM_ROWS.least, HISTOGRAM_ROWS.most);
  const cells = (rows + overhead) * (columns + 10) * (classes > 2 ? classes : 1);
  const budget = CELLS[effort].boosting * clamp(rows / ROWS_FOR_WHOLE_BUDGET, LEAST_SHARE, 1);
  return clamp(budget / (fits * cells * Math.sqrt(leaves / 31)), LEAST_ROUNDS, wanted);
}

/** The trees that a forest can afford when each split looks at this share of the columns, up to `wanted`. */
export function affordableTrees({ rows, columns, effort, fits }: Allowance, share: number, wanted: number): number {
  const trees = CELLS[effort].forest / (fits * rows * (share * columns + 10));
  return clamp(10 * Math.round(trees / 10), LEAST_TREES, wanted);
}
