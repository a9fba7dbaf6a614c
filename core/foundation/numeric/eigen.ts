import { orthonormalise, rotateApart } from './orthogonal';
import { PivotedCholesky } from './semidefinite';
import { dot } from './vectors';

export interface Eigenpair {
  readonly value: number;
  /** Of unit length. */
  readonly vector: Float64Array;
}

/**
 * The eigenpairs of a positive semidefinite matrix, largest first. Its null space is left out unless asked for, and then
 * has exact zeros. One-sided Jacobi on the pivoted Cholesky factor (Veselić and Hari) keeps small eigenvalues accurate
 * beside huge ones, as when a 0/1 column stands beside a salary; methods that tridiagonalise lose them.
 */
export function semidefiniteEigenpairs(
  matrix: Float64Array,
  size: number,
  { withNullSpace = false } = {},
): Eigenpair[] {
  const factor = new PivotedCholesky(matrix, size, true);
  const range = rotateApart(factor.columns()).map((column) => {
    const value = dot(column, column);
    return { value, vector: column.map((entry) => entry / Math.sqrt(value)) };
  });
  const nullSpace = withNullSpace ? orthonormalise(factor.nullVectors()) : [];
  return [...range.sort((a, b) => b.value - a.value), ...nullSpace.map((vector) => ({ value: 0, vector }))];
}
