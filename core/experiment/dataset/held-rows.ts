import { concatenateRows, rowsByCode, rowsWhere } from '../../learn/evaluation/strata';
import { takeIntegers, type Table } from '../../table/table';
import type { Dataset } from './dataset';
import type { FoldPlan } from './fold-plan';
import { featuresOf, takePart, type DatasetPart } from './part';

/** The out-of-fold rows of one repeat, each of them once. */
export interface HeldRows {
  readonly folds: readonly number[];
  /** Positions among the training rows. */
  readonly rows: Int32Array;
  /** Where those stand among all that `folds` hold out, when some are passed over. */
  readonly kept?: Int32Array;
}

const listed = new WeakMap<FoldPlan, Int32Array[]>();

/** What `foldAt` gives as `held`, without a pass over the rows for each fold. */
export function heldBy(plan: FoldPlan, fold: number): Int32Array {
  if (!listed.has(plan)) {
    // In time order the earliest rows are never held out, and come first.
    const ofRepeat = (assignment: Int32Array) => rowsByCode(assignment.map((at) => at + 1)).slice(-plan.folds);
    listed.set(plan, plan.splits?.map(({ held }) => held) ?? plan.assignments.flatMap(ofRepeat));
  }
  return listed.get(plan)![fold];
}

/**
 * Of the first repeat; or, with `scored`, of that fold's repeat and without any row that it holds out. Where shuffle
 * splits overlap, a row belongs to the first that holds it out.
 */
export function heldRowsOf(plan: FoldPlan, scored?: number): HeldRows {
  const first = scored === undefined ? 0 : scored - (scored % plan.folds);
  const folds = Array.from({ length: plan.folds }, (_, at) => first + at).filter((fold) => fold !== scored);
  const all = concatenateRows(folds.map((fold) => heldBy(plan, fold)));
  if (!plan.splits) return { folds, rows: all };

  const taken = new Uint8Array(all.reduce((last, row) => Math.max(last, row), 0) + 1);
  if (scored !== undefined) for (const row of heldBy(plan, scored)) taken[row] = 1;
  const kept = rowsWhere(all.length, (at) => !taken[all[at]] && Boolean((taken[all[at]] = 1)));
  return { folds, rows: takeIntegers(all, kept), kept };
}

/** The rows that stand in for the test rows in a run that has none. */
export function outOfFoldPart({ train, folds }: Pick<Dataset, 'train' | 'folds'>): DatasetPart {
  return takePart(train, heldRowsOf(folds!).rows);
}

/** The features of the rows that judged a saved run: its test rows or, where it has none, the training rows on `lines`. */
export function featuresHeldOut({ train, test }: Dataset, lines: Int32Array): Table {
  if (test.rows.length > 0) return featuresOf(test);
  const rowOnLine = new Map(Array.from(train.rows, (row) => [train.source.lines[row], row]));
  return featuresOf({ features: train.features, rows: lines.map((line) => rowOnLine.get(line)!) });
}
