import kernel from '../../build/kernels/decompositions';
import { roundUp } from './kernel';

const DAMPING_GROWTH = 100;

/** L of a symmetric positive definite matrix L Lᵀ. Its accuracy does not depend on how the variables are scaled. */
export class Cholesky {
  private constructor(
    private readonly lower: Float64Array,
    private readonly stride: number,
    public size: number,
  ) {}

  /** Factorises a row-major matrix with its diagonal times `1 + damping`; undefined if that is not positive definite. */
  static of(matrix: Float64Array, size: number, damping = 0): Cholesky | undefined {
    const stride = roundUp(size, 4);
    return kernel.scratch(8 * (stride + 4) * (stride + 1), (space) => {
      const lower = space.array(Float64Array, stride * stride);
      const sums = space.array(Float64Array, 4 * (stride + 1));
      lower.fill(0, size * stride);
      for (let i = 0; i < size; i++) {
        lower.set(matrix.subarray(i * size, i * size + i + 1), i * stride);
        lower[i * stride + i] *= 1 + damping;
      }
      for (let first = 0; first < size; first += 4) {
        if (!space.exports.choleskyPanel(lower.byteOffset, 8 * stride, size, first, sums.byteOffset)) return undefined;
      }
      return new Cholesky(lower.slice(), stride, size);
    });
  }

  /** For a semidefinite matrix with a positive diagonal: raises the damping until it outweighs the rounding errors. */
  static damped(matrix: Float64Array, size: number, damping: number): Cholesky {
    for (; damping < size * DAMPING_GROWTH; damping *= DAMPING_GROWTH) {
      const factor = Cholesky.of(matrix, size, damping);
      if (factor) return factor;
    }
    if (size === 0) return new Cholesky(matrix, 0, 0);
    throw new Error('The numbers are too large or too small to solve for; scale the columns first.');
  }

  /** What is left of a diagonal entry once the variables before it are accounted for. */
  pivot(index: number): number {
    return this.lower[index * this.stride + index] ** 2;
  }

  /** Overwrites `b` with the solution of L Lᵀ x = b. */
  solve(b: Float64Array): Float64Array {
    const { lower, stride, size } = this;
    for (let i = 0, row = 0; i < size; i++, row += stride) {
      // Two running sums, because one would wait on each addition.
      let even = 0;
      let odd = i & 1 ? lower[row + i - 1] * b[i - 1] : 0;
      for (let k = 1; k < i; k += 2) {
        even += lower[row + k - 1] * b[k - 1];
        odd += lower[row + k] * b[k];
      }
      b[i] = (b[i] - even - odd) / lower[row + i];
    }
    for (let i = size - 1, row = i * stride; i >= 0; i--, row -= stride) {
      const value = (b[i] /= lower[row + i]);
      for (let k = 0; k < i; k++) b[k] -= lower[row + k] * value;
    }
    return b;
  }

  /** Becomes the factor without one variable. Givens rotations restore the triangle in quadratic time. */
  remove(index: number): void {
    const { lower, stride } = this;
    lower.copyWithin(index * stride, (index + 1) * stride, this.size * stride);
    const size = --this.size;
    for (let j = index; j < size; j++) {
      const pivot = j * stride + j;
      const length = Math.hypot(lower[pivot], lower[pivot + 1]);
      const cosine = lower[pivot] / length;
      const sine = lower[pivot + 1] / length;
      for (let at = pivot; at < size * stride; at += stride) {
        const left = lower[at];
        lower[at] = cosine * left + sine * lower[at + 1];
        lower[at + 1] = cosine * lower[at + 1] - sine * left;
      }
    }
  }
}
