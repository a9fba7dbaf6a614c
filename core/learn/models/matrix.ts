// Reading a matrix whose columns may be sparse.
import { sum } from '../../foundation/numeric/summary';
import { dot, steadyMean } from '../../foundation/numeric/vectors';
import { sparseTaker, type SparseValues, toDense } from '../../table/sparse';
import { takeNumbers } from '../../table/table';
import type { Matrix, TrainingSet } from './model';

export function denseColumn({ columns, sparse }: Matrix, column: number): Float64Array {
  return sparse?.[column] ? toDense(sparse[column]) : columns[column];
}

export function takeColumns({ rows, columns, names, sparse, labels }: Matrix, chosen: readonly number[]): Matrix {
  const take = <T>(list: readonly T[]): T[] => chosen.map((column) => list[column]);
  return {
    rows,
    columns: take(columns),
    names: take(names),
    sparse: sparse && take(sparse),
    labels: labels && take(labels),
  };
}

export function takeMatrixRows(x: Matrix, rows: Int32Array): Matrix {
  const takeSparse = x.sparse && sparseTaker(rows, x.rows);
  return {
    ...x,
    rows: rows.length,
    columns: x.columns.map((values, column) => (x.sparse?.[column] ? values : takeNumbers(values, rows))),
    sparse: x.sparse?.map((column) => column && takeSparse!(column)),
  };
}

export function takeTrainingRows({ x, y, weights, classes }: TrainingSet, rows: Int32Array): TrainingSet {
  return {
    x: takeMatrixRows(x, rows),
    y: takeNumbers(y, rows),
    weights: weights && takeNumbers(weights, rows),
    classes,
  };
}

/** Xᵀ v */
export function columnsTimes({ columns, sparse }: Matrix, perRow: Float64Array): Float64Array {
  const total = sparse ? sum(perRow) : 0;
  return Float64Array.from(columns, (dense, column) => {
    if (!sparse?.[column]) return dot(dense, perRow);
    const { fill, rows, values } = sparse[column];
    let product = fill * total;
    for (let i = 0; i < rows.length; i++) product += (values[i] - fill) * perRow[rows[i]];
    return product;
  });
}

export function columnMeans({ rows, columns, sparse }: Matrix, weights?: Float64Array): Float64Array {
  const total = weights ? sum(weights) : rows;
  return Float64Array.from(columns, (dense, column) => {
    if (!sparse?.[column]) return meanOf(dense, weights);
    const { fill, rows: listed, values } = sparse[column];
    return fill + values.reduce((shift, value, i) => shift + (value - fill) * (weights?.[listed[i]] ?? 1), 0) / total;
  });
}

/** Exact for a constant column, however large its value. */
export function meanOf(values: Float64Array, weights?: Float64Array): number {
  if (!weights) return steadyMean(values);
  const first = values[0];
  let total = 0;
  let weight = 0;
  for (let row = 0; row < values.length; row++) {
    total += weights[row] * (values[row] - first);
    weight += weights[row];
  }
  return first + total / weight;
}

/** A column's entries, if all that it leaves out are zeros. */
export function listed({ sparse }: Matrix, column: number): SparseValues | undefined {
  return sparse?.[column]?.fill === 0 ? sparse[column] : undefined;
}
