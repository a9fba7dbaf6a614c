import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { sparseCells } from '../../../table/sparse';
import { named, type Table } from '../../../table/table';
import { denseColumn } from '../../models/matrix';
import { copyParam } from '../common-params';
import { matrixOf } from '../matrix';
import { listed } from '../projections/operator';
import { defineTableStep, numbers } from '../step';
import { SCALABLE, usableScale } from './scaling';

export interface NormalizerState {
  readonly norm: 'l2' | 'l1' | 'max';
}

export const normalizer = defineTableStep({
  type: 'Normalizer',
  summary:
    'Scales each row, not each column, to a length of 1. Use it when only the proportions within a row matter, as with word counts or spectra.',
  accepts: ['numeric'],
  traits: { sizes: { least: SCALABLE.least, most: SQUARABLE.most } },
  params: () => ({
    norm: z
      .enum(['l2', 'l1', 'max'])
      .default('l2')
      .describe('What becomes 1: the row’s length, the sum of its sizes, or its largest size.'),
    ...copyParam(),
  }),
  fit: ({ norm }, { table }) => Promise.resolve({ state: { norm }, output: normalise({ norm }, table) }),
  apply: (state: NormalizerState, table) => Promise.resolve(normalise(state, table)),
  // Every column has a part in a row's length, but an output is still mainly its own input.
  sources: (_state, output) => [[output, 1]],
});

function normalise({ norm }: NormalizerState, table: Table): Table {
  const x = matrixOf(table);
  const columns = x.columns.map((_, j) => listed(x, j) ?? { rows: undefined, values: denseColumn(x, j) });
  const totals = new Float64Array(x.rows);
  for (const { rows, values } of columns) {
    for (let i = 0; i < values.length; i++) {
      const row = rows ? rows[i] : i;
      const size = Math.abs(values[i]);
      totals[row] = norm === 'max' ? Math.max(totals[row], size) : totals[row] + (norm === 'l2' ? size * size : size);
    }
  }
  const lengths = totals.map((total) => usableScale(norm === 'l2' ? Math.sqrt(total) : total));
  const scaled = columns.map((column, j) => {
    const { rows } = column;
    const values = column.values.map((value, i) => value / lengths[rows ? rows[i] : i]);
    return named(column.rows ? sparseCells({ ...column, values }) : numbers(values), x.names[j]);
  });
  return { rows: x.rows, columns: scaled };
}
