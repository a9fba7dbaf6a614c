import { dirname } from 'node:path';
import { InputError } from '../../foundation/base/errors';
import type { MetricName } from '../../foundation/base/metrics';
import type { Table } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import type { Part } from '../dataset/part';
import type { FoldPlan } from '../dataset/fold-plan';
import type { Outcome } from '../../learn/evaluation/metrics';
import { sharedCopy } from '../../foundation/threads/shared';
import type { PipelineSource } from '../pipeline/pipeline';
import { RowError } from '../../learn/steps/errors';

export interface WorkRows {
  readonly features: Table;
  readonly rows: Int32Array;
  readonly y: Float64Array;
  /** For errors: the file, and the line of each of its rows. */
  readonly file: string;
  readonly lines: Int32Array;
}

/** What every task of a run needs. Its arrays are shared, so sending it to a thread copies no data. */
export interface Workload extends Outcome {
  readonly train: WorkRows;
  readonly test: WorkRows;
  readonly folds: FoldPlan | null;
  readonly metrics: readonly MetricName[];
  readonly folder: string;
  readonly trusted: boolean;
}

export function workloadOf(
  dataset: Dataset,
  source: PipelineSource,
  metrics: readonly MetricName[],
  trusted: boolean,
): Workload {
  const share = ({ features, rows, y, source: { path, lines } }: Part): WorkRows => ({
    features,
    rows: sharedCopy(Int32Array, rows),
    y: sharedCopy(Float64Array, y),
    file: path,
    lines,
  });
  const { classes, positive, folds, train, test } = dataset;
  return {
    classes,
    positive,
    folds,
    train: share(train),
    test: share(test),
    metrics,
    folder: dirname(source.path),
    trusted,
  };
}

/** Gives an error about one of `rows` that row's line in the data. */
export function placeRowError(error: unknown, { file, lines, rows }: WorkRows): unknown {
  return error instanceof RowError
    ? new InputError(error.reason, { file, line: lines[rows[error.row]] }, error.setting)
    : error;
}
