/** A column in which most rows have the same value. Only the others are listed, in rising order of row. */
export interface SparseValues {
  readonly length: number;
  readonly fill: number;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

export function toDense({ length, fill, rows, values }: SparseValues): Float64Array {
  const dense = new Float64Array(length);
  if (!Object.is(fill, 0)) dense.fill(fill);
  for (let i = 0; i < rows.length; i++) dense[rows[i]] = values[i];
  return dense;
}

interface SparseCells {
  readonly type: 'numeric';
  readonly sparse: SparseValues;
  readonly values: Float64Array;
}

const speltOut = new WeakMap<SparseCells, Float64Array>();
/** One getter for all, so that these objects share a shape: a table may have tens of thousands. */
const VALUES = {
  enumerable: true,
  configurable: true,
  get(this: SparseCells): Float64Array {
    if (!speltOut.has(this)) speltOut.set(this, toDense(this.sparse));
    return speltOut.get(this)!;
  },
};

/** The cells of a numeric column. Its `values` are spelt out only if something reads them, so spreading it does too. */
export function sparseCells(sparse: SparseValues): SparseCells {
  return Object.defineProperty({ type: 'numeric', sparse }, 'values', VALUES) as SparseCells;
}

/** The indicator of each of `width` outputs, given the output of each row, or -1. */
export function sparseIndicators(outputOfRow: Int32Array, width: number): SparseValues[] {
  const starts = new Int32Array(width + 2);
  for (let row = 0; row < outputOfRow.length; row++) if (outputOfRow[row] >= 0) starts[outputOfRow[row] + 2]++;
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  const rows = new Int32Array(starts[width + 1]);
  for (let row = 0; row < outputOfRow.length; row++)
    if (outputOfRow[row] >= 0) rows[starts[outputOfRow[row] + 1]++] = row;
  const ones = new Float64Array(rows.length).fill(1);
  return Array.from({ length: width }, (_, output) => ({
    length: outputOfRow.length,
    fill: 0,
    rows: rows.subarray(starts[output], starts[output + 1]),
    values: ones.subarray(starts[output], starts[output + 1]),
  }));
}

/** Returns a function that takes these rows, in this order and with any repeats, from columns of `length` rows. */
export function sparseTaker(rows: Int32Array, length: number): (column: SparseValues) => SparseValues {
  // Each old row's new places, as a chain.
  const [first, next] = [new Int32Array(length).fill(-1), new Int32Array(rows.length)];
  for (let place = rows.length - 1; place >= 0; place--) {
    next[place] = first[rows[place]];
    first[rows[place]] = place;
  }
  const [byPlace, found] = [new Float64Array(rows.length), new Int32Array(rows.length)];
  return ({ fill, rows: listed, values }) => {
    let count = 0;
    for (let i = 0; i < listed.length; i++) {
      for (let place = first[listed[i]]; place >= 0; place = next[place]) {
        byPlace[place] = values[i];
        found[count++] = place;
      }
    }
    const taken = found.slice(0, count).sort();
    return { length: rows.length, fill, rows: taken, values: new Float64Array(count).map((_, i) => byPlace[taken[i]]) };
  };
}
