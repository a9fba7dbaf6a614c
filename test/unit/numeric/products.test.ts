import { describe, expect, it } from 'vitest';
import kernel from '../../../build/kernels/products';
import { InputError } from '../../../core/foundation/base/errors';
import { multiply, weightedGram } from '../../../core/foundation/numeric/products';
import { RandomState } from '../../../core/foundation/numeric/random';

const random = new RandomState(1);
// Small whole numbers make every sum exact, whatever its order.
const draw = (length) => Float64Array.from({ length }, () => random.below(19) - 9);

describe('multiply', () => {
  it.each([
    [1, 1, 1],
    [5, 3, 7],
    [130, 257, 131],
    [3, 0, 2],
  ])('matches the definition for %i × %i × %i', (rows, inner, columns) => {
    const [a, b] = [draw(rows * inner), draw(inner * columns)];
    const expected = new Float64Array(rows * columns);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++)
        for (let k = 0; k < inner; k++) expected[i * columns + j] += a[i * inner + k] * b[k * columns + j];
    expect(multiply(a, b, rows, inner, columns)).toEqual(expected);
  });
});

describe('weightedGram', () => {
  it.each([
    [1, 1, false],
    [777, 7, false],
    [777, 7, true],
    [40_001, 30, true],
    [5, 1030, true],
    [5, 1030, false],
  ])('matches the definition for %i rows and %i columns (weights and centres: %s)', (rows, size, weighted) => {
    // What an earlier job left in the scratch memory must not matter.
    kernel.scratch(2 ** 24, (space) => space.array(Float64Array, 2 ** 21).fill(NaN));
    const columns = Array.from({ length: size }, () => draw(rows));
    const weights = weighted ? draw(rows) : new Float64Array(rows).fill(1);
    const centres = weighted ? draw(size) : new Float64Array(size);
    const gram = weightedGram(columns, weighted ? { weights, centres } : {});
    const wrong = gram.findIndex((actual, at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      let sum = 0;
      for (let r = 0; r < rows; r++) sum += weights[r] * (columns[i][r] - centres[i]) * (columns[j][r] - centres[j]);
      return actual !== sum;
    });
    expect([gram.length, wrong]).toEqual([size * size, -1]);
  });
});

describe('a kernel', () => {
  it('adds nothing for vectors of no length', () => {
    kernel.scratch(1024, (space) => {
      const [sums, vectors] = [0, 1].map(() => space.array(Float64Array, 16).fill(1));
      const [c, a] = [sums.byteOffset, vectors.byteOffset];
      space.exports.addDots(c, 32, a, a, 32, 4, 4, 0, false);
      space.exports.addProduct(c, 32, a, 32, 8, a, 32, 4, 0, 4);
      expect([...sums]).toEqual(Array(16).fill(1));
    });
  });

  it('keeps nested scratch arrays apart', () => {
    kernel.scratch(80, (outer) => {
      const held = outer.array(Float64Array, 10).fill(1);
      kernel.scratch(80, (inner) => inner.array(Float64Array, 10).fill(2));
      expect([...held]).toEqual(Array(10).fill(1));
    });
  });

  it('works on a clone of shared memory', () => {
    const space = kernel.open(16, { shared: true });
    const values = space.copy(Float64Array, [5, 7]);
    kernel.attach(structuredClone(space.memory)).subtract(values.byteOffset, 2, 2);
    expect([...values]).toEqual([3, 5]);
  });

  it('reaches addresses past 2 GB, and refuses more than 4 GB', () => {
    const space = kernel.open(3 * 2 ** 30);
    space.array(Float64Array, 2 ** 28 + 8);
    const values = space.copy(Float64Array, [5, 7]);
    space.exports.subtract(values.byteOffset, 2, 2);
    expect([...values]).toEqual([3, 5]);
    expect(() => kernel.open(2 ** 32)).toThrow(InputError);
  });
});
