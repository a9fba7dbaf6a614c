// A table seen from its shorter side, as a tall matrix A: the table itself, or its transpose if it is wider than long.
import kernel from '../../../../build/kernels/sparse-lines';
import { roundUp } from '../../../foundation/numeric/kernel';
import { multiply, weightedGram } from '../../../foundation/numeric/products';
import { indexRange } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import { addScaled, concatenate, dot, rowOf } from '../../../foundation/numeric/vectors';
import { denseColumn, listed } from '../../models/matrix';
import type { Matrix } from '../../models/model';
import { splitColumns } from './fitted';

type Vectors = readonly Float64Array[];

export interface Operator {
  /** The length of the shorter side. */
  readonly size: number;
  readonly transposed: boolean;
  /** AᵀA, row-major. */
  gram(): Float64Array;
  /** AᵀA v for each vector. */
  gramTimes(vectors: Vectors): Float64Array[];
  /** A v for each vector. */
  times(vectors: Vectors): Float64Array[];
}

/** Lends the operator of the table, less `centres` if they are given. */
export function withOperator<T>(x: Matrix, centres: Float64Array | undefined, work: (operator: Operator) => T): T {
  const transposed = x.rows < x.columns.length;
  const entries = x.columns.reduce((count, _, j) => count + (listed(x, j)?.rows.length ?? x.rows), 0);
  if (4 * entries > x.rows * x.columns.length) return work(denseOperator(x, centres, transposed));
  return withSparse(x, entries, transposed, (plain) => work(centres ? centred(plain, centres, x.rows) : plain));
}

function denseOperator(x: Matrix, centres: Float64Array | undefined, transposed: boolean): Operator {
  const columns = x.columns.map((_, j) => denseColumn(x, j));
  const sides = transposed
    ? Array.from({ length: x.rows }, (_, row) =>
        Float64Array.from(columns, (values, j) => values[row] - (centres?.[j] ?? 0)),
      )
    : columns;
  const size = sides.length;
  let known: Float64Array | undefined;
  const gram = () => (known ??= weightedGram(sides, { centres: transposed ? undefined : centres }));
  const leftTimes = (vectors: Vectors, matrix: Float64Array, width: number) => {
    const product = multiply(concatenate(vectors), matrix, vectors.length, size, width);
    return vectors.map((_, k) => rowOf(product, k, width));
  };
  return {
    size,
    transposed,
    gram,
    gramTimes: (vectors) => leftTimes(vectors, gram(), size),
    times: (vectors) => leftTimes(vectors, concatenate(sides), sides[0].length),
  };
}

function withSparse<T>(x: Matrix, entries: number, transposed: boolean, work: (operator: Operator) => T): T {
  const [lines, size] = transposed ? [x.columns.length, x.rows] : [x.rows, x.columns.length];
  return kernel.scratch(12 * entries + 4 * lines + 256, (space) => {
    const starts = space.array(Int32Array, lines + 2).fill(0);
    const indexes = space.array(Int32Array, entries);
    const values = space.array(Float64Array, entries);
    fillLines(x, transposed, starts, indexes, values);
    const addresses = [starts.byteOffset, indexes.byteOffset, values.byteOffset] as const;

    const product = (vectors: Vectors, andBack: boolean): Float64Array[] => {
      const [width, height] = [roundUp(vectors.length, 8), andBack ? size : lines];
      return kernel.scratch(8 * width * (size + height) + 128, (inner) => {
        const basis = inner.array(Float64Array, width * size).fill(0);
        const out = inner.array(Float64Array, width * height).fill(0);
        for (let i = 0; i < size; i++) for (let k = 0; k < vectors.length; k++) basis[i * width + k] = vectors[k][i];
        inner.exports.multiplyLines(out.byteOffset, basis.byteOffset, 8 * width, ...addresses, lines, andBack);
        return splitColumns(out, width, vectors.length, height);
      });
    };
    const gramTimes = (vectors: Vectors) => product(vectors, true);
    return work({
      size,
      transposed,
      gramTimes,
      gram: () => gramBy(gramTimes, size),
      times: (vectors) => product(vectors, false),
    });
  });
}

function fillLines(
  x: Matrix,
  transposed: boolean,
  starts: Int32Array,
  indexes: Int32Array,
  values: Float64Array,
): void {
  const everyRow = indexRange(x.rows);
  const columns = x.columns.map((_, j) => listed(x, j) ?? { rows: everyRow, values: denseColumn(x, j) });
  if (transposed) {
    columns.forEach((column, j) => {
      indexes.set(column.rows, starts[j]);
      values.set(column.values, starts[j]);
      starts[j + 1] = starts[j] + column.rows.length;
    });
    return;
  }
  for (const { rows } of columns) for (let i = 0; i < rows.length; i++) starts[rows[i] + 2]++;
  for (let at = 2; at < starts.length; at++) starts[at] += starts[at - 1];
  columns.forEach((column, j) => {
    for (let i = 0; i < column.rows.length; i++) {
      const at = starts[column.rows[i] + 1]++;
      indexes[at] = j;
      values[at] = column.values[i];
    }
  });
}

function gramBy(gramTimes: Operator['gramTimes'], size: number): Float64Array {
  return concatenate(gramTimes(Array.from({ length: size }, (_, k) => new Float64Array(size).fill(1, k, k + 1))));
}

/** Subtracts the columns' means without filling the zeros in. */
function centred(plain: Operator, means: Float64Array, rows: number): Operator {
  const { size, transposed } = plain;
  const lessMean = (vector: Float64Array) => {
    const mean = sum(vector) / rows;
    return vector.map((value) => value - mean);
  };
  const gramTimes: Operator['gramTimes'] = transposed
    ? (vectors) => plain.gramTimes(vectors.map(lessMean)).map(lessMean)
    : (vectors) =>
        plain.gramTimes(vectors).map((product, k) => addScaled(product, -rows * dot(means, vectors[k]), means));
  return {
    size,
    transposed,
    gramTimes,
    gram: () => gramBy(gramTimes, size),
    times: (vectors) => (transposed ? plain.times(vectors.map(lessMean)) : plain.times(vectors).map(lessMean)),
  };
}
