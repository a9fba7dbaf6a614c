import { dirname } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import type { MetricName } from '../../learn/evaluation/metrics/registry';
import type { CodeAccess } from '../../learn/steps/context';
import { type Table, isCoded } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import type { DatasetPart } from '../dataset/part';
import { foldAt, type FoldPlan } from '../dataset/fold-plan';
import type { TargetClasses } from '../../learn/evaluation/score';
import { sharedCopy } from '../../foundation/threads/shared';
import type { PipelineSource } from '../pipeline/pipeline';
import type { ValidationSize } from '../pipeline/rounds';
import { RowError } from '../../learn/steps/errors';
import { sum } from '../../foundation/numeric/summary';

export interface WorkRows {
  readonly features: Table;
  readonly rows: Int32Array;
  readonly y: Float64Array;
  readonly weights?: Float64Array;
  readonly groups?: Int32Array;
  /** Whether the rows are in time order. */
  readonly ordered?: boolean;
  /** For errors: the file, and the line of each of its rows. */
  readonly file: string;
  readonly lines: Int32Array;
}

/** What every task of a run needs. Its arrays are shared, so sending it to a thread copies no data. */
export interface Workload extends TargetClasses, CodeAccess {
  readonly train: WorkRows;
  /** May be empty. */
  readonly test: WorkRows;
  readonly folds: FoldPlan | null;
  readonly metrics: readonly MetricName[];
  /** Lower predictions are raised to this. */
  readonly floor?: number;
}

export function workloadOf(
  dataset: Dataset,
  source: Pick<PipelineSource, 'path'>,
  metrics: readonly MetricName[],
  trusted: boolean,
): Workload {
  const share = ({ features, rows, y, weights, groups, times, source: { path, lines } }: DatasetPart): WorkRows => ({
    features,
    rows: sharedCopy(Int32Array, rows),
    y: sharedCopy(Float64Array, y),
    weights: weights && sharedCopy(Float64Array, weights),
    groups: groups && sharedCopy(Int32Array, groups),
    ordered: times !== undefined,
    file: path,
    lines,
  });
  const { classes, positive, floor, folds, train, test } = dataset;
  return {
    classes,
    positive,
    floor,
    folds,
    train: share(train),
    test: share(test),
    metrics,
    folder: dirname(source.path),
    trusted,
  };
}

export function validationSizeOf({ folds, classes }: Pick<Workload, 'folds' | 'classes'>): ValidationSize {
  if (!folds) return { folds: 0, rows: 0, classes: classes.length };
  // In time order the last fold is the largest, and otherwise they are alike.
  const rows = foldAt(folds, folds.folds - 1).train.length;
  return { folds: folds.folds * folds.repeats, rows, classes: classes.length };
}

/** A fit holds its rows as taken, as the steps leave them, and as its model lays them out. */
const COPIES = 3;
/** A rough allowance for targets, predictions and the orderings that a model keeps. */
const NUMBERS_PER_ROW = 30;
/** A column with more categories is taken to be capped, or encoded in another way. */
const USUAL_ONE_HOT_WIDTH = 30;

/** A rough measure of one fit's memory. Where it falls short, the pool finds out and runs fewer at once. */
export function fitBytes({ train, test, classes }: Workload): number {
  const widths = train.features.columns.map((c) => (isCoded(c) ? Math.min(c.levels.length, USUAL_ONE_HOT_WIDTH) : 1));
  return 8 * (train.rows.length + test.rows.length) * (COPIES * (sum(widths) + classes.length) + NUMBERS_PER_ROW);
}

/** Gives an error about one of `rows` that row's line in the data. */
export function placeRowError(error: unknown, { file, lines, rows }: WorkRows): unknown {
  return error instanceof RowError
    ? new InputError(error.reason, { file, line: lines[rows[error.row]] }, error.setting)
    : error;
}
