import { quote } from '../../foundation/base/text';
import { takeRows, type Table } from '../../table/table';
import type { Prediction } from '../../learn/evaluation/prediction';
import { applyThreshold } from '../../learn/evaluation/threshold';
import { predictModel } from '../../learn/models/fitted-model';
import { modelOfType } from '../../learn/models/registry';
import type { Threads } from '../../foundation/threads/job';
import { defineTask } from '../../foundation/threads/task';
import type { TrainedModel } from '../../experiment/record/run';
import { applySteps } from '../../learn/steps/chain';
import { RowError } from '../../learn/steps/errors';
import { toMatrix } from '../../learn/steps/matrix';

export interface ModelAtWork {
  readonly trained: TrainedModel;
  /** The pipeline file's folder, where a user's own step lies. */
  readonly folder: string;
  readonly trusted: boolean;
}

/** Rows that the steps or the model cannot take, for one reason. */
export interface Refusal {
  readonly reason: string;
  readonly rows: readonly number[];
}

export interface PartialPrediction {
  /** The rows that `prediction` is for. */
  readonly rows: Int32Array;
  readonly prediction: Prediction;
  readonly refusals: readonly Refusal[];
}

/** Predicts every row that can be predicted: one gap in a large file should not cost the other rows their answers. */
export const predictRows = defineTask('predict-rows', async (model: ModelAtWork, table: Table, threads: Threads) => {
  const { trained, folder, trusted } = model;
  const definition = modelOfType(trained.model.type);
  const refusals: Refusal[] = [];
  let rows = new Int32Array(table.rows).map((_, row) => row);
  // Unseen categories, the steps' only warning here, are counted by the caller.
  const transform = (part: Table) => applySteps(trained.steps, part, { folder, trusted, threads, warn() {} });
  const without = (refused: ReadonlySet<number>) => rows.filter((row) => !refused.has(row));

  let features = await transform(table).catch(async (error: unknown) => {
    if (!(error instanceof RowError)) throw error;
    await findRefusals(rows, (some) => transform(takeRows(table, some)), refusals);
    rows = without(new Set(refusals.flatMap((refusal) => refusal.rows)));
    return transform(takeRows(table, rows));
  });

  if (!definition.traits.baseline && !definition.traits.missingValues) {
    const gaps = findGaps(features, definition.type);
    const incomplete = new Set(gaps.flatMap((gap) => gap.rows));
    if (incomplete.size > 0) {
      const complete = rows.map((_, at) => at).filter((at) => !incomplete.has(at));
      refusals.push(...gaps.map((gap) => ({ ...gap, rows: gap.rows.map((at) => rows[at]) })));
      features = takeRows(features, complete);
      rows = complete.map((at) => rows[at]);
    }
  }
  const prediction =
    rows.length === 0
      ? { values: new Float64Array(0) }
      : applyThreshold(predictModel(trained.model, toMatrix(features, definition), threads), trained.threshold);
  return { rows, prediction, refusals } satisfies PartialPrediction;
});

/** A step names only the first row that it refuses, so the rest are halved until each part passes. */
async function findRefusals(
  rows: Int32Array,
  attempt: (rows: Int32Array) => Promise<unknown>,
  found: Refusal[],
): Promise<void> {
  if (rows.length === 0) return;
  try {
    await attempt(rows);
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    found.push({ reason: error.reason, rows: [rows[error.row]] });
    const others = rows.filter((_, at) => at !== error.row);
    await findRefusals(others.subarray(0, others.length >> 1), attempt, found);
    await findRefusals(others.subarray(others.length >> 1), attempt, found);
  }
}

/** Each incomplete row, under the first column that it lacks. */
function findGaps({ columns, rows }: Table, type: string): Refusal[] {
  const blamed = new Uint8Array(rows);
  return columns.flatMap((column) => {
    if (column.type !== 'numeric') return [];
    const gaps: number[] = [];
    for (let row = 0; row < rows; row++) {
      if (!Number.isNaN(column.values[row]) || blamed[row]) continue;
      blamed[row] = 1;
      gaps.push(row);
    }
    const reason = `${type} needs complete rows, but column ${quote(column.name)} is missing; fill it in, or add a SimpleImputer step and train again.`;
    return gaps.length > 0 ? [{ reason, rows: gaps }] : [];
  });
}
