import type { Exports } from '../../../../build/kernels/svm-scores';
import { extentOfValues } from '../../../foundation/numeric/magnitude';

/** A kernel with `gamma` resolved. Settings that its type does not use are those that leave a dot product unchanged. */
export interface KernelFunction {
  readonly type: 'linear' | 'poly' | 'rbf' | 'sigmoid';
  readonly gamma: number;
  readonly degree: number;
  readonly coef0: number;
}

/** The numbers that the kernel's list of a vector's terms may take. */
export const termsLength = (features: number): number => 2 * (features + 4);

export function sameKernel(a: KernelFunction, b: KernelFunction): boolean {
  return a.type === b.type && a.gamma === b.gamma && a.degree === b.degree && a.coef0 === b.coef0;
}

/**
 * The point from which a kernel measures rows. Distances are the same from any, so "rbf" takes each column's majority
 * value: that turns scaled indicator columns back into mostly zeros, which dot products skip.
 */
export function originFor({ type }: KernelFunction, columns: readonly Float64Array[]): Float64Array {
  return Float64Array.from(columns, (column) => (type === 'rbf' ? majority(column) || offsetOf(column) : 0));
}

/** Distances come from dot products, which lose twice as many digits as a column's offset has over its range. */
const FAR_OFFSET = 1e4;

/** The least value of a column that lies far from 0 for its range, and otherwise 0. */
function offsetOf(column: Float64Array): number {
  const { min, max } = extentOfValues(column);
  return Math.abs(min) > FAR_OFFSET * (max - min) ? min : 0;
}

/** Boyer and Moore's vote finds the only value that can fill half the column. If it does not, 0. */
function majority(column: Float64Array): number {
  let leader = 0;
  let lead = 0;
  for (let row = 0; row < column.length; row++) {
    if (lead === 0) leader = column[row];
    lead += column[row] === leader ? 1 : -1;
  }
  let count = 0;
  for (let row = 0; row < column.length; row++) count += Number(column[row] === leader);
  return 2 * count >= column.length ? leader : 0;
}

/**
 * Turns a vector's dot products with `count` rows into kernel values, and returns their address: `to`, or `dots` itself.
 * `square` is the vector's squared length and `squares` the address of the rows'.
 */
export function applyKernel(
  exports: Exports,
  { type, gamma, degree, coef0 }: KernelFunction,
  to: number,
  dots: number,
  square: number,
  squares: number,
  count: number,
): number {
  if (type === 'linear') return dots;
  if (type === 'rbf') exports.radial(to, dots, squares, square, gamma, count);
  else if (type === 'poly') exports.polynomial(to, dots, gamma, coef0, degree, count);
  else exports.sigmoid(to, dots, gamma, coef0, count);
  return to;
}
