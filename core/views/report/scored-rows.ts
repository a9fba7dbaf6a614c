import { InputError } from '../../foundation/base/errors';
import { takePrediction } from '../../learn/evaluation/prediction';
import { takeIntegers, takeNumbers } from '../../table/table';
import type { TargetClasses } from '../../learn/evaluation/score';
import type { Prediction } from '../../learn/models/model';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import type { RunRecord } from '../../experiment/record/record';
import type { RowSet, Run } from '../../experiment/record/run';

/** The test rows, or the training rows as each was predicted by the fold that held it out. */
export type Part = 'test' | 'outOfFold';

export interface PredictedRows extends RowSet {
  readonly prediction: Prediction;
}

export function targetClassesOf({ classes, positive }: RunRecord): TargetClasses {
  return { classes, positive: positive === undefined ? undefined : classes.indexOf(positive) };
}

export async function scoredRows(run: Run, model: string, part: Part): Promise<PredictedRows> {
  const [{ train, test }, predictions] = await Promise.all([run.rows(), run.predictions(model)]);
  if (part === 'test') return { ...test, prediction: predictions.test };
  if (!predictions.outOfFold) throw new InputError('This run has no out-of-fold predictions; turn "cv" on.');
  const { rows, ...prediction } = predictions.outOfFold;
  return { ...takeRowSet(train, rows), prediction };
}

function takeRowSet({ lines, y, weights, ids }: RowSet, rows: Int32Array): RowSet {
  return {
    lines: takeIntegers(lines, rows),
    y: takeNumbers(y, rows),
    weights: weights && takeNumbers(weights, rows),
    ids: ids && Array.from(rows, (row) => ids[row]),
  };
}

/** Two runs may hold the same rows in different orders, and the file's order is common to both. */
export function inFileOrder(scored: PredictedRows): PredictedRows {
  const { lines, prediction } = scored;
  const order = indexRange(lines.length).sort((a, b) => lines[a] - lines[b]);
  return { ...takeRowSet(scored, order), prediction: takePrediction(prediction, order) };
}

/** Every row, or a seeded sample of `most` of them. */
export function sampleRows(count: number, most: number): Int32Array {
  return count <= most ? indexRange(count) : new RandomState(0).permutation(count).slice(0, most).sort();
}
