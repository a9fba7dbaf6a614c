import * as z from 'zod';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { takeIntegers, takeNumbers } from '../../../table/table';
import { randomState } from '../../models/common-params';
import { defineSampler } from '../define';
import { numericMatrix } from '../matrix';
import { normalDraws } from '../normal';
import { momentsOf } from '../statistics';
import type { LabelledTable } from '../step';
import { checkStrategy, planClasses, rowsToAdd, samplingStrategy, takeParts } from './strategy';

export const randomOverSampler = defineSampler({
  type: 'RandomOverSampler',
  summary:
    'Balances the classes by repeating random rows of the smaller ones, in training only. Use it when one class is rare and no row can be spared.',
  params: () => ({
    sampling_strategy: samplingStrategy('over'),
    shrinkage: z
      .number()
      .min(0)
      .nullable()
      .default(null)
      .describe('Blurs the repeated rows with normal noise of this strength; every column must then be numeric.'),
    random_state: randomState(),
  }),
  check: checkStrategy,
  resample({ sampling_strategy, shrinkage, random_state }, input) {
    const random = new RandomState(random_state ?? 0);
    const plans = planClasses(sampling_strategy, 'over', input).filter((plan) => rowsToAdd(plan) > 0);
    if (plans.length === 0) return input;
    const blur = shrinkage === null ? undefined : smoothedBootstrap(input, shrinkage, random);
    const draws = plans.map((plan) => {
      const rows = new Int32Array(rowsToAdd(plan)).map(() => plan.rows[random.below(plan.rows.length)]);
      return { rows, noise: blur?.(plan.rows, rows.length) };
    });
    const output = takeParts(
      input,
      [indexRange(input.table.rows), ...draws.map((draw) => draw.rows)],
      blur !== undefined,
    );
    if (!blur) return output;

    const { columns } = numericMatrix(output.table, 'shrinkage');
    let start = input.table.rows;
    for (const { rows, noise } of draws) {
      noise?.forEach(
        (shift, cell) => (columns[cell % columns.length][start + Math.floor(cell / columns.length)] += shift),
      );
      start += rows.length;
    }
    return output;
  },
});

/** ROSE (Menardi and Torelli): row-major noise for a class's new rows, with Silverman's bandwidth for each column. */
function smoothedBootstrap({ table }: LabelledTable, shrinkage: number, random: RandomState) {
  const { rows, columns, names } = numericMatrix(table, 'shrinkage');
  const bandwidth = shrinkage * (4 / ((columns.length + 2) * rows)) ** (1 / (columns.length + 4));
  const normal = normalDraws(random);
  return (classRows: Int32Array, count: number): Float64Array => {
    const spreads = columns.map((values, j) =>
      Math.sqrt(momentsOf({ name: names[j], type: 'numeric', values: takeNumbers(values, classRows) }).variance),
    );
    return new Float64Array(count * columns.length).map(
      (_, cell) => normal() * bandwidth * spreads[cell % columns.length],
    );
  };
}

export const randomUnderSampler = defineSampler({
  type: 'RandomUnderSampler',
  summary:
    'Balances the classes by leaving out random rows of the larger ones, in training only. Use it when one class is rare and rows are plentiful.',
  params: () => ({
    sampling_strategy: samplingStrategy('under'),
    replacement: z.boolean().default(false).describe('Lets a row be drawn more than once.'),
    random_state: randomState(),
  }),
  check: checkStrategy,
  resample({ sampling_strategy, replacement, random_state }, input) {
    const random = new RandomState(random_state ?? 0);
    const parts = planClasses(sampling_strategy, 'under', input).map(({ rows, size }) => {
      if (size === undefined) return rows;
      const drawn = replacement
        ? new Int32Array(size).map(() => random.below(rows.length))
        : random.permutation(rows.length).subarray(0, size);
      return takeIntegers(rows, drawn);
    });
    return takeParts(input, parts);
  },
});
