import { quote } from '../../foundation/base/text';
import { type StepContext, stepContext } from '../../learn/steps/context';
import { takeRows, type Table } from '../../table/table';
import type { Prediction } from '../../learn/evaluation/prediction';
import { modelOfType } from '../../learn/models/registry';
import type { Threads } from '../../foundation/threads/job';
import { defineRoutine } from '../../foundation/threads/routine';
import { type TrainedModel, estimatorsOf, type ModelAtWork } from '../../experiment/record/run';
import { applySteps } from '../../learn/steps/chain';
import { RowError } from '../../learn/steps/errors';
import { isComplete } from '../../learn/steps/matrix';
import { predictTrained } from '../../experiment/training/trained';
import { indexRange } from '../../foundation/numeric/random';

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
export const predictRows = defineRoutine('predict-rows', async (model: ModelAtWork, table: Table, threads: Threads) => {
  const { trained } = model;
  // Unseen categories, the steps' only warning here, are counted by the caller.
  const context = stepContext(model, threads);
  const predict = async (rows: Int32Array, refusals: readonly Refusal[]): Promise<PartialPrediction> => {
    const part = rows.length === table.rows ? table : takeRows(table, rows);
    const prediction =
      rows.length === 0 ? { values: new Float64Array(0) } : await predictTrained(trained, part, context);
    return { rows, prediction, refusals };
  };
  try {
    return await predict(indexRange(table.rows), []);
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    const refusals: Refusal[] = [];
    let rows = indexRange(table.rows);
    for (const estimator of estimatorsOf(trained)) rows = await rowsTakenBy(estimator, table, rows, context, refusals);
    return predict(rows, refusals);
  }
});

/** Those of `offered` that an estimator and its steps can take. The others are added to `refusals`. */
async function rowsTakenBy(
  { steps, model }: TrainedModel,
  table: Table,
  offered: Int32Array,
  context: StepContext,
  refusals: Refusal[],
): Promise<Int32Array> {
  const transform = (some: Int32Array) => applySteps(steps, takeRows(table, some), context);
  const unrefused = (): Int32Array => {
    const refused = new Set(refusals.flatMap((refusal) => refusal.rows));
    return offered.filter((row) => !refused.has(row));
  };
  await findRefusals(offered, transform, refusals);
  const { baseline, missingValues } = modelOfType(model.type).traits;
  const rows = unrefused();
  if (baseline || missingValues || rows.length === 0) return rows;
  for (const gap of findGaps(await transform(rows), model.type))
    refusals.push({ ...gap, rows: gap.rows.map((at) => rows[at]) });
  return unrefused();
}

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
    if (column.type !== 'numeric' || isComplete(column)) return [];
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
