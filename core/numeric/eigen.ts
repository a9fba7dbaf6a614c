import kernel from '../../build/kernels/decompositions';
import { roundUp } from './kernel';
import { PivotedCholesky } from './semidefinite';
import { dot, orthonormalise } from './vectors';

const ORTHOGONAL = 1e-14;
/** Convergence is quadratic and takes about ten. */
const MAX_SWEEPS = 60;

export interface Eigenpair {
  readonly value: number;
  /** Of unit length. */
  readonly vector: Float64Array;
}

/**
 * Every eigenpair of a positive semidefinite matrix, largest first, with exact zeros for its null space.
 * One-sided Jacobi on the pivoted Cholesky factor (Veselić and Hari) keeps small eigenvalues accurate beside huge
 * ones, as when a 0/1 column stands beside a salary; methods that tridiagonalise lose them.
 */
export function semidefiniteEigenpairs(matrix: Float64Array, size: number): Eigenpair[] {
  const factor = new PivotedCholesky(matrix, size);
  const range = makeOrthogonal(factor.columns(), size).map((column) => {
    const value = dot(column, column);
    return { value, vector: column.map((entry) => entry / Math.sqrt(value)) };
  });
  const nullSpace = orthonormalise(factor.nullVectors()).map((vector) => ({ value: 0, vector }));
  return [...range.sort((a, b) => b.value - a.value), ...nullSpace];
}

/** Rotates pairs of vectors until all are orthogonal, which leaves the sum of their outer products unchanged. */
function makeOrthogonal(vectors: readonly Float64Array[], size: number): Float64Array[] {
  const length = roundUp(size, 8);
  return kernel.scratch(8 * length * vectors.length, (space) => {
    const { dot, rotate } = space.exports;
    const copies = vectors.map((vector) => {
      const copy = space.array(Float64Array, length).fill(0, size);
      copy.set(vector);
      return copy;
    });
    const addresses = copies.map((copy) => copy.byteOffset);
    for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
      turned = false;
      const squares = addresses.map((address) => dot(address, address, length));
      for (let i = 0; i < addresses.length; i++) {
        for (let j = i + 1; j < addresses.length; j++) {
          const product = dot(addresses[i], addresses[j], length);
          if (!(Math.abs(product) > ORTHOGONAL * Math.sqrt(squares[i]) * Math.sqrt(squares[j]))) continue;
          const cotangent = (squares[j] - squares[i]) / (2 * product);
          const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
          const cosine = 1 / Math.sqrt(1 + tangent * tangent);
          rotate(addresses[i], addresses[j], length, cosine, cosine * tangent);
          squares[i] = Math.abs(squares[i] - tangent * product);
          squares[j] = Math.abs(squares[j] + tangent * product);
          turned = true;
        }
      }
    }
    return copies.map((copy) => copy.slice(0, size));
  });
}
