import { expect, test } from 'vitest';
import { Cholesky } from '../../../core/foundation/numeric/cholesky';
import { semidefiniteEigenpairs } from '../../../core/foundation/numeric/eigen';
import { diagonalOf } from '../../../core/foundation/numeric/vectors';
import { expectClose } from '../../support/models';

const matrixOf = (indexes: number[], entry: (i: number, j: number) => number) =>
  Float64Array.from(indexes.flatMap((i) => indexes.map((j) => entry(i, j))));
const range = (count: number) => [...Array(count).keys()];
/** Lehmer's matrix, which is positive definite. */
const lehmer = (i: number, j: number) => (Math.min(i, j) + 1) / (Math.max(i, j) + 1);

function expectSolves(factor: Cholesky, indexes: number[]) {
  const x = indexes.map(Math.cos);
  const b = Float64Array.from(indexes, (i) => indexes.reduce((sum, j, at) => sum + lehmer(i, j) * x[at], 0));
  expectClose(factor.solve(b), x, 1e-11);
}

test.each([1, 2, 3, 4, 5, 11, 30])('Cholesky solves with %i variables, and as they leave and return', (size) => {
  const indexes = range(size);
  const matrix = matrixOf(indexes, lehmer);
  const factor = new Cholesky(size);
  expect(factor.factorise(matrix, diagonalOf(matrix, size))).toBe(true);
  expectSolves(factor, indexes);
  for (const at of [0, size >> 1, size - 1]) {
    const [leaving] = indexes.splice(at, 1);
    factor.remove(at);
    expectSolves(factor, indexes);
    expect(
      factor.append(
        Float64Array.from(indexes, (j) => lehmer(leaving, j)),
        1,
      ),
    ).toBe(true);
    indexes.push(leaving);
    expectSolves(factor, indexes);
  }
});

test('Cholesky refuses an indefinite matrix', () => {
  expect(new Cholesky(2).factorise(Float64Array.of(1, 2, 2, 1), Float64Array.of(1, 1))).toBe(false);
});

test('the eigenpairs of a path’s Laplacian are its known cosines, with an exact zero', () => {
  const size = 13;
  const degree = (i: number) => (i === 0 || i === size - 1 ? 1 : 2);
  const laplacian = matrixOf(range(size), (i, j) => (i === j ? degree(i) : -Number(Math.abs(i - j) === 1)));
  const pairs = semidefiniteEigenpairs(laplacian, size, { withNullSpace: true }).reverse();
  expect(pairs[0].value).toBe(0);
  pairs.forEach(({ value, vector }, k) => {
    const wave = range(size).map((i) => Math.cos((Math.PI * k * (i + 0.5)) / size));
    expect(value).toBeCloseTo(2 - 2 * Math.cos((Math.PI * k) / size), 12);
    expectClose(
      vector,
      wave.map((entry) => (entry * Math.sign(vector[0])) / Math.hypot(...wave)),
      1e-11,
    );
  });
  expect(semidefiniteEigenpairs(laplacian, size)).toHaveLength(size - 1);
});

test('a small eigenvalue keeps its digits beside a huge one', () => {
  const [large, small] = semidefiniteEigenpairs(Float64Array.of(1e-6, 5e8, 5e8, 1e24), 2);
  expectClose([large.value / 1e24, small.value / 0.75e-6], [1, 1], 1e-14);
});
