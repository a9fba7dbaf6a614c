import { expect } from 'vitest';
import * as z from 'zod';
import type { Matrix, Prediction, TrainingSet } from '../../core/learn/models/model';
import { estimatorOfType } from '../../core/learn/models/registry';
import { ONE_THREAD, type Threads } from '../../core/foundation/threads/job';

type RawParams = Readonly<Record<string, unknown>>;

/** Validates parameters as typed in a pipeline file and fills in the defaults. */
export function resolveParams(type: string, raw: RawParams = {}) {
  const model = estimatorOfType(type);
  const params = z.strictObject(model.params()).parse(raw);
  const problem = model.check?.(params);
  if (problem) throw new Error(`${problem.param}: ${problem.message}`);
  return params;
}

/** null is a missing value. */
export function matrixFromColumns(columns: readonly ArrayLike<number | null>[], rows = columns[0].length): Matrix {
  return {
    rows,
    columns: columns.map((column) => Float64Array.from(column, (value) => value ?? NaN)),
    names: columns.map((_, index) => `x${index}`),
  };
}

export function matrixFromRows(rows: readonly (readonly (number | null)[])[]): Matrix {
  return matrixFromColumns(rows[0].map((_, column) => rows.map((row) => row[column])));
}

export function trainingSet(x: Matrix, y: ArrayLike<number>, classes: readonly string[] = []): TrainingSet {
  return { x, y: Float64Array.from(y), classes };
}

export function fit(type: string, raw: RawParams, training: TrainingSet, threads: Threads = ONE_THREAD) {
  const model = estimatorOfType(type);
  const warnings: string[] = [];
  const fitted = model.fit(resolveParams(type, raw), training, { threads, warn: (message) => warnings.push(message) });
  return { model, fitted, warnings, predict: (x: Matrix) => model.predict(fitted, x, threads) };
}

export function fitAndPredict(type: string, raw: RawParams, training: TrainingSet, x: Matrix): Prediction {
  return fit(type, raw, training).predict(x);
}

/** Predicts `held` for each candidate as a search does, through the model's shared work. */
export function predictInGroups(type: string, raws: readonly RawParams[], training: TrainingSet, held: Matrix) {
  const sharedWork = estimatorOfType(type).sharedWork!;
  const candidates = raws.map((raw) => resolveParams(type, raw));
  const keys = candidates.map((params) => sharedWork.groupKey(params));
  const predictions: Prediction[] = [];
  for (const key of new Set(keys)) {
    const members = [...keys.keys()].filter((index) => keys[index] === key);
    sharedWork.predictGroup(
      members.map((index) => candidates[index]),
      training,
      held,
      {
        threads: ONE_THREAD,
        done: (member, prediction) => (predictions[members[member]] = prediction),
        fail(_member, error) {
          throw error;
        },
        warn() {},
      },
    );
  }
  return predictions;
}

/** The tolerance is absolute up to 1 and relative above. */
export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number, what = 'value') {
  expect(actual.length, `number of ${what}s`).toBe(expected.length);
  const errors = Array.from(expected, (value, index) =>
    actual[index] === value ? 0 : Math.abs(actual[index] - value) / Math.max(1, Math.abs(value)),
  );
  const worst = errors.reduce((at, error, index) => (error > errors[at] || Number.isNaN(error) ? index : at), 0);
  expect(errors[worst] ?? 0, `${what} ${worst} is ${actual[worst]}, not ${expected[worst]}`).toBeLessThanOrEqual(
    tolerance,
  );
}
