import { weightedGram } from '../../../foundation/numeric/products';
import { meanSquare } from '../../../foundation/numeric/vectors';
import { checkMeanSquare } from '../column-sizes';
import type { Matrix } from '../model';

/** The product of every pair of rows, each less `centres` and times its factor. Sparse columns stay sparse. */
export function rowProducts(x: Matrix, centres: Float64Array, factors: Float64Array): Float64Array {
  const { rows, columns, sparse } = x;
  const dense = [...columns.keys()].filter((j) => !sparse?.[j]);
  for (const j of dense) checkMeanSquare(meanSquare(columns[j], centres[j]), x, j);
  const products = dense.length
    ? weightedGram(
        Array.from(factors, (factor, row) => Float64Array.from(dense, (j) => factor * (columns[j][row] - centres[j]))),
      )
    : new Float64Array(rows * rows);
  if (dense.length === columns.length) return products;

  // A centred sparse column is its listed part plus a constant, whose products reach every pair of rows.
  const withConstants = new Float64Array(rows);
  let betweenConstants = 0;
  sparse!.forEach((column, j) => {
    if (!column?.rows.length) return;
    const { fill, rows: listed, values } = column;
    checkMeanSquare(meanSquare(values, fill), x, j);
    for (let a = 0; a < listed.length; a++) {
      withConstants[listed[a]] += (values[a] - fill) * (fill - centres[j]);
      const own = (values[a] - fill) * factors[listed[a]];
      for (let b = 0; b < listed.length; b++) {
        products[listed[a] * rows + listed[b]] += own * ((values[b] - fill) * factors[listed[b]]);
      }
    }
  });
  sparse!.forEach((column, j) => (betweenConstants += column ? (column.fill - centres[j]) ** 2 : 0));
  for (let a = 0; a < rows; a++) {
    for (let b = 0; b < rows; b++) {
      products[a * rows + b] += factors[a] * factors[b] * (withConstants[a] + withConstants[b] + betweenConstants);
    }
  }
  return products;
}
