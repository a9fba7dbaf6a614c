import { applyThreshold } from '../../learn/evaluation/prediction';
import type { TargetClasses } from '../../learn/evaluation/score';
import { indexRange } from '../../foundation/numeric/random';
import type { PredictedRows } from './scored-rows';

export interface RowSelection {
  /** A cell of the confusion matrix. Absent for regression, which lists every row. */
  readonly cell?: { readonly actual: number; readonly predicted: number };
  /** In place of the model's own. */
  readonly threshold?: number;
  readonly page: number;
}

export interface ListedRow {
  readonly line: number;
  readonly id?: string;
  readonly actual: number;
  readonly predicted: number;
  /** Of the predicted class. */
  readonly probability?: number;
}

export interface RowList {
  readonly total: number;
  readonly pageSize: number;
  readonly rows: readonly ListedRow[];
}

const PAGE_SIZE = 10;

/** A page of rows, the most confident predictions or the largest errors first: they have the most to teach. */
export function listRows(
  scored: PredictedRows,
  { positive }: TargetClasses,
  { cell, threshold, page }: RowSelection,
): RowList {
  const { y, lines, ids } = scored;
  const cut = threshold === undefined || positive === undefined ? undefined : { value: threshold, positive };
  const { values, probabilities } = applyThreshold(scored.prediction, cut);
  const probability = (row: number): number | undefined =>
    probabilities?.[row * (probabilities.length / y.length) + values[row]];
  const interest = y.map((actual, row) => (cell ? (probability(row) ?? 0) : Math.abs(actual - values[row])));
  const chosen = indexRange(y.length)
    .filter((row) => !cell || (y[row] === cell.actual && values[row] === cell.predicted))
    .sort((a, b) => interest[b] - interest[a] || lines[a] - lines[b]);
  return {
    total: chosen.length,
    pageSize: PAGE_SIZE,
    rows: Array.from(chosen.subarray(page * PAGE_SIZE, (page + 1) * PAGE_SIZE), (row) => ({
      line: lines[row],
      id: ids?.[row],
      actual: y[row],
      predicted: values[row],
      probability: probability(row),
    })),
  };
}
