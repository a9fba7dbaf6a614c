import type { Sizes } from '../../../foundation/numeric/magnitude';
import { sparseCells } from '../../../table/sparse';
import { named, type NumberColumn, type Table } from '../../../table/table';
import { denseColumn, listed } from '../../models/matrix';
import { matrixOf } from '../matrix';
import { type ColumnForm, numbers, type TableForm } from '../step';

/** `(x - centre) / scale` */
export interface Scaling {
  readonly centre: number;
  readonly scale: number;
}

/** The columns that `usableScale` lets a scaler scale. */
export const SCALABLE: Sizes = { least: 10 * Number.EPSILON, most: Infinity };

/** A spread too small to tell from rounding error would blow that error up, so such a column is left unscaled. */
export function usableScale(spread: number): number {
  return spread < SCALABLE.least ? 1 : spread;
}

export function scaleValues({ centre, scale }: Scaling, values: Float64Array): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) scaled[row] = (values[row] - centre) / scale;
  return scaled;
}

/** In place. Missing values stay missing. */
function clipValues(values: Float64Array, low: number, high: number): void {
  for (let row = 0; row < values.length; row++) values[row] = Math.min(Math.max(values[row], low), high);
}

export const scalingForm: ColumnForm<Scaling, NumberColumn> = {
  traits: { rescales: true },
  apply: (scaling, { values }) => [numbers(scaleValues(scaling, values))],
};

/** `x * factor + offset`, held within `clip` if there is one. */
export interface MinMaxState {
  readonly factor: number;
  readonly offset: number;
  readonly clip: readonly [number, number] | null;
}

export const minMaxForm: ColumnForm<MinMaxState, NumberColumn> = {
  traits: { rescales: true },
  apply({ factor, offset, clip }, { values }) {
    const scaled = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) scaled[row] = values[row] * factor + offset;
    if (clip) clipValues(scaled, ...clip);
    return [numbers(scaled)];
  },
};

export interface MaxAbsState extends Scaling {
  readonly clip: boolean;
}

export const maxAbsForm: ColumnForm<MaxAbsState, NumberColumn> = {
  traits: { rescales: true },
  apply(state, { values }) {
    const scaled = scaleValues(state, values);
    if (state.clip) clipValues(scaled, -1, 1);
    return [numbers(scaled)];
  },
};

export interface NormalizerState {
  readonly norm: 'l2' | 'l1' | 'max';
}

export const normalizerForm: TableForm<NormalizerState> = {
  apply: normalise,
  // Every column has a part in a row's length, but an output is still mainly its own input.
  sources: (_state, output) => [[output, 1]],
};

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
