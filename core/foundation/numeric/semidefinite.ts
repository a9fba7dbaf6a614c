import kernel from '../../../build/kernels/decompositions';
import { Cholesky } from './cholesky';
import { orthonormalise } from './orthogonal';
import { indexRange } from './random';
import { diagonalOf, projectOut } from './vectors';

/** A variable with less than this share of its variance left is a combination of the others, but for rounding. */
const DEPENDENT = 1e-12;
/** With every pivot above this share, plain Cholesky is both safe and accurate. */
const WELL_CONDITIONED = 1e-6;
/** Any pivot with this share of the best one's remaining variance is safe to take. */
const SAFE_PIVOT = 0.01;
/** Smaller entries of a null vector are rounding errors, which would tie unrelated variables together. */
const NULL_NOISE = 1e-9;

/**
 * Cholesky with diagonal pivoting of a positive semidefinite matrix, scaled to a unit diagonal first so that
 * the rank does not depend on the variables' units.
 */
export class PivotedCholesky {
  readonly rank: number;
  /** The variables in the order taken; those from `rank` on depend on the ones before. */
  private readonly order: Int32Array;
  private readonly scales: Float64Array;
  /** Row-major, with a row for each variable in its original place. */
  private readonly factor: Float64Array;

  constructor(
    matrix: Float64Array,
    readonly size: number,
    /** Prefers variables with large units as pivots, so that later columns hold exact zeros for them. */
    largestFirst = false,
  ) {
    const diagonal = diagonalOf(matrix, size);
    const scales = (this.scales = diagonal.map((value) => (value > 0 ? Math.sqrt(value) : 1)));
    const order = (this.order = indexRange(size));
    const left = diagonal.map((value) => Number(value > 0));
    let rank = 0;
    this.factor = kernel.scratch(8 * size * size, (space) => {
      const factor = space.array(Float64Array, size * size).fill(0);
      const addressOf = (variable: number) => factor.byteOffset + 8 * size * variable;
      for (; rank < size; rank++) {
        let best = rank;
        for (let i = rank + 1; i < size; i++) if (left[order[i]] > left[order[best]]) best = i;
        const mostLeft = left[order[best]];
        if (!(mostLeft > DEPENDENT)) break;
        const spreadOf = (i: number) =>
          left[order[i]] >= Math.max(DEPENDENT, SAFE_PIVOT * mostLeft) ? scales[order[i]] : 0;
        for (let i = rank; largestFirst && i < size; i++) if (spreadOf(i) > spreadOf(best)) best = i;
        const pivot = order[best];
        [order[rank], order[best]] = [pivot, order[rank]];
        const root = (factor[pivot * size + rank] = Math.sqrt(left[pivot]));
        for (let i = rank + 1; i < size; i++) {
          const other = order[i];
          const entry = matrix[pivot * size + other] / scales[pivot] / scales[other];
          const value = (entry - space.exports.dot(addressOf(pivot), addressOf(other), rank)) / root;
          factor[other * size + rank] = value;
          left[other] -= value * value;
        }
      }
      return factor.slice();
    });
    this.rank = rank;
  }

  /** `rank` vectors whose outer products add up to the matrix. */
  columns(): Float64Array[] {
    const { factor, scales, size, rank } = this;
    return Array.from({ length: rank }, (_, k) => scales.map((scale, i) => scale * factor[i * size + k]));
  }

  /** One solution of a consistent system: the one whose dependent variables are zero. */
  solve(b: Float64Array): Float64Array {
    const { factor, scales, order, size, rank } = this;
    const forward = new Float64Array(rank);
    for (let i = 0; i < rank; i++) {
      const row = order[i] * size;
      let value = b[order[i]] / scales[order[i]];
      for (let k = 0; k < i; k++) value -= factor[row + k] * forward[k];
      forward[i] = value / factor[row + i];
    }
    return this.substituteBack(forward, 0);
  }

  /** A basis of the null space, not orthogonal: each vector says how one dependent variable is made of the others. */
  nullVectors(): Float64Array[] {
    const { factor, scales, order, size, rank } = this;
    return Array.from(order.subarray(rank), (dependent) => {
      const vector = this.substituteBack(factor.slice(dependent * size, dependent * size + rank), NULL_NOISE);
      vector[dependent] = -1 / scales[dependent];
      return vector;
    });
  }

  private substituteBack(forward: Float64Array, noise: number): Float64Array {
    const { factor, scales, order, size, rank } = this;
    const solution = new Float64Array(size);
    for (let i = rank - 1; i >= 0; i--) {
      const row = order[i] * size;
      const value = forward[i] / factor[row + i];
      for (let k = 0; k < i; k++) forward[k] -= factor[row + k] * value;
      if (Math.abs(value) > noise) solution[order[i]] = value / scales[order[i]];
    }
    return solution;
  }
}

export interface SemidefiniteSolver {
  /** False when the matrix is singular or nearly so, and a round of refinement is worth its cost. */
  readonly accurate: boolean;
  /** The shortest solution of a consistent system. */
  solve(b: Float64Array): Float64Array;
}

/** The plain Cholesky factor, if the matrix is far enough from singular for it to be accurate. */
export function safeCholesky(matrix: Float64Array, size: number): Cholesky | undefined {
  const factor = new Cholesky(size);
  const diagonal = diagonalOf(matrix, size);
  const isSafe =
    factor.factorise(matrix, diagonal) && diagonal.every((entry, i) => factor.pivot(i) > WELL_CONDITIONED * entry);
  return isSafe ? factor : undefined;
}

export function semidefiniteSolver(matrix: Float64Array, size: number): SemidefiniteSolver {
  const plain = safeCholesky(matrix, size);
  if (plain) return { accurate: true, solve: (b) => plain.solve(b.slice()) };
  const pivoted = new PivotedCholesky(matrix, size);
  const nullSpace = orthonormalise(pivoted.nullVectors());
  return { accurate: false, solve: (b) => projectOut(pivoted.solve(b), nullSpace) };
}
