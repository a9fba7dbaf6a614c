import { InputError } from '../../../foundation/base/errors';
import { countOf } from '../../../foundation/base/text';
import { shuffleSplit, type Split, splitSizes, stratifiedSplit } from '../../evaluation/splits';
import type { TrainingSet } from '../model';

/** The rows that `train_test_split` would set aside to decide when to stop. */
export function holdOut({ y, classes }: TrainingSet, size: number, seed: number): Split {
  const sizes = splitSizes(y.length, { test_size: size });
  if (sizes.train < 1) {
    throw new InputError(
      `A validation_fraction of ${size} leaves none of the ${countOf(y.length, 'row')} to fit; lower it or turn early stopping off.`,
    );
  }
  return classes.length ? stratifiedSplit(y, sizes, seed) : shuffleSplit(y.length, sizes, seed);
}

export function pick(values: Float64Array, rows: Int32Array, buffer = new Float64Array(rows.length)): Float64Array {
  const picked = buffer.subarray(0, rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]];
  return picked;
}
