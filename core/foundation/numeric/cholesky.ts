import kernel from '../../../build/kernels/decompositions';
import { roundUp } from './kernel';
import { dot } from './vectors';

/** Large, since each failed try costs a whole factorisation. */
const DAMPING_GROWTH = 100;

const rowStart = (row: number): number => (row * (row + 1)) / 2;

/** L of a symmetric positive definite matrix L Lᵀ. Its accuracy does not depend on how the variables are scaled. */
export class Cholesky {
  size = 0;
  /** The triangle's rows, end to end. */
  private readonly lower: Float64Array;

  /** Of no variables yet, with room for `capacity`. */
  constructor(capacity: number) {
    this.lower = new Float64Array(rowStart(capacity));
  }

  /** Becomes the factor of a row-major matrix with another diagonal. False if that is not positive definite. */
  factorise(matrix: Float64Array, diagonal: Float64Array): boolean {
    const size = (this.size = diagonal.length);
    const stride = roundUp(size, 4);
    return kernel.scratch(8 * (stride + 4) * (stride + 1), (space) => {
      const square = space.array(Float64Array, stride * stride).fill(0, size * stride);
      const sums = space.array(Float64Array, 4 * (stride + 1));
      for (let i = 0; i < size; i++) {
        square.set(matrix.subarray(i * size, i * size + i), i * stride);
        square[i * stride + i] = diagonal[i];
      }
      for (let first = 0; first < size; first += 4) {
        if (!space.exports.choleskyPanel(square.byteOffset, 8 * stride, size, first, sums.byteOffset)) return false;
      }
      for (let i = 0; i < size; i++) this.lower.set(square.subarray(i * stride, i * stride + i + 1), rowStart(i));
      return true;
    });
  }

  /** For a semidefinite matrix: enlarges its positive diagonal by the share `damping`, or more if rounding needs it. */
  factoriseDamped(matrix: Float64Array, diagonal: Float64Array, damping: number): void {
    const damped = () => diagonal.map((entry) => entry * (1 + damping));
    while (!this.factorise(matrix, damped())) {
      if (damping > diagonal.length)
        throw new Error('The numbers are too large or too small to solve for; scale the columns first.');
      damping *= DAMPING_GROWTH;
    }
  }

  /** What is left of a diagonal entry once the variables before it are accounted for. */
  pivot(index: number): number {
    return this.lower[rowStart(index) + index] ** 2;
  }

  /** Overwrites `b` with the solution of L Lᵀ x = b. */
  solve(b: Float64Array): Float64Array {
    return this.substitute(b, true);
  }

  /** Takes in one more variable, given its products with the others, which are overwritten. False if it is dependent. */
  append(products: Float64Array, diagonal: number): boolean {
    const row = this.substitute(products, false);
    const pivot = diagonal - dot(row, row);
    if (!(pivot > 0)) return false;
    this.lower.set(row, rowStart(this.size));
    this.lower[rowStart(++this.size) - 1] = Math.sqrt(pivot);
    return true;
  }

  /** Becomes the factor without one variable. Givens rotations restore the triangle in quadratic time. */
  remove(index: number): void {
    const { lower } = this;
    const size = --this.size;
    const cosines = new Float64Array(size);
    const sines = new Float64Array(size);
    for (let i = index; i < size; i++) {
      const from = rowStart(i + 1);
      const to = rowStart(i);
      lower.copyWithin(to, from, from + index);
      let carried = lower[from + index];
      for (let j = index; j < i; j++) {
        const next = lower[from + j + 1];
        lower[to + j] = cosines[j] * carried + sines[j] * next;
        carried = cosines[j] * next - sines[j] * carried;
      }
      const last = lower[from + i + 1];
      const length = (lower[to + i] = Math.sqrt(carried * carried + last * last));
      cosines[i] = carried / length;
      sines[i] = last / length;
    }
  }

  private substitute(b: Float64Array, bothWays: boolean): Float64Array {
    const { size } = this;
    return kernel.scratch(8 * (rowStart(size) + size), (space) => {
      const lower = space.copy(Float64Array, this.lower.subarray(0, rowStart(size))).byteOffset;
      const x = space.copy(Float64Array, b);
      space.exports.solveLower(lower, x.byteOffset, size);
      if (bothWays) space.exports.solveUpper(lower, x.byteOffset, size);
      b.set(x);
      return b;
    });
  }
}
