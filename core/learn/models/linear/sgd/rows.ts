import { denseColumn, listed } from '../../matrix';
import type { Matrix } from '../../model';

/** A matrix row by row, without its zeros. Row i holds the entries from `starts[i]` up to `starts[i + 1]`. */
export interface ListedRows {
  readonly width: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export function entriesByRow(x: Matrix): ListedRows {
  const visitEntries = (visit: (row: number, column: number, value: number) => void): void =>
    x.columns.forEach((_, column) => {
      const entries = listed(x, column);
      const values = entries?.values ?? denseColumn(x, column);
      for (let i = 0; i < values.length; i++)
        if (values[i] !== 0) visit(entries ? entries.rows[i] : i, column, values[i]);
    });
  const starts = new Int32Array(x.rows + 1);
  visitEntries((row) => starts[row + 1]++);
  for (let row = 0; row < x.rows; row++) starts[row + 1] += starts[row];
  const ends = starts.slice();
  const [columns, values] = [new Int32Array(starts[x.rows]), new Float64Array(starts[x.rows])];
  visitEntries((row, column, value) => {
    columns[ends[row]] = column;
    values[ends[row]++] = value;
  });
  return { width: x.columns.length, starts, columns, values };
}

/** Shuffles in place with Marsaglia's xorshift, so that a seed gives the order that it gives in scikit-learn. */
export function reorder(order: Int32Array, seed: number): void {
  let bits = seed || 1;
  for (let i = 0; i < order.length - 1; i++) {
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    const j = i + ((bits & 0x7fffffff) % (order.length - i));
    const held = order[i];
    order[i] = order[j];
    order[j] = held;
  }
}

/** Written only so that the reads below are not optimised away. */
const sink = new Float64Array(1);

/** Reads each cache line of the next rows. These reads overlap, whereas each step of the descent waits for the last. */
export function fetchRows({ starts, columns, values }: ListedRows, order: Int32Array, from: number, to: number): void {
  let total = 0;
  for (let i = from; i < to; i++) {
    for (let at = starts[order[i]], end = starts[order[i] + 1]; at < end; at += 8) total += values[at] + columns[at];
  }
  sink[0] = total;
}
