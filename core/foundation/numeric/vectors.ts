export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** `to += factor × values`, in place. */
export function addScaled(to: Float64Array, factor: number, values: Float64Array): Float64Array {
  for (let i = 0; i < to.length; i++) to[i] += factor * values[i];
  return to;
}

/** `to += Σ factors[j] × columns[j]` for rows `from … end - 1`, added in the columns' order. Zero factors are skipped. */
export function addColumns(
  to: Float64Array,
  factors: Float64Array,
  columns: readonly Float64Array[],
  from: number,
  end: number,
): void {
  const used: number[] = [];
  for (let j = 0; j < columns.length; j++) if (factors[j] !== 0) used.push(j);
  let at = 0;
  // Four at a time, so that `to` is read and written a quarter as often.
  for (; at + 4 <= used.length; at += 4) {
    const p = factors[used[at]];
    const q = factors[used[at + 1]];
    const r = factors[used[at + 2]];
    const s = factors[used[at + 3]];
    const a = columns[used[at]];
    const b = columns[used[at + 1]];
    const c = columns[used[at + 2]];
    const d = columns[used[at + 3]];
    for (let row = from; row < end; row++) to[row] = to[row] + p * a[row] + q * b[row] + r * c[row] + s * d[row];
  }
  for (; at < used.length; at++) {
    const factor = factors[used[at]];
    const values = columns[used[at]];
    for (let row = from; row < end; row++) to[row] += factor * values[row];
  }
}

/** Summed as differences from the first value, so that a constant's mean is that very constant. */
export function steadyMean(values: ArrayLike<number>): number {
  const first = values[0];
  let total = 0;
  for (let i = 1; i < values.length; i++) total += values[i] - first;
  return first + total / values.length;
}

/** The mean squared distance from `centre`. */
export function meanSquare(values: ArrayLike<number>, centre: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) * (values[i] - centre);
  return total / values.length;
}

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** Row `index` of a row-major matrix, as a view. */
export function rowOf(matrix: Float64Array, index: number, width: number): Float64Array {
  return matrix.subarray(index * width, (index + 1) * width);
}

export function diagonalOf(matrix: Float64Array, size: number): Float64Array {
  return new Float64Array(size).map((_, i) => matrix[i * size + i]);
}

/** A copy of a square matrix with `extra` added along its diagonal. */
export function plusDiagonal(matrix: Float64Array, extra: Float64Array): Float64Array {
  const result = matrix.slice();
  for (let i = 0; i < extra.length; i++) result[i * extra.length + i] += extra[i];
  return result;
}

/** Removes from `vector`, in place, its part along each of the orthonormal `basis`. */
export function projectOut(vector: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (const direction of basis) addScaled(vector, -dot(vector, direction), direction);
  return vector;
}

/** Σ amounts[i] × vectors[i] */
export function combine(vectors: readonly Float64Array[], amounts: ArrayLike<number>, size: number): Float64Array {
  const total = new Float64Array(size);
  vectors.forEach((vector, i) => addScaled(total, amounts[i], vector));
  return total;
}

/** The parts end to end, cut off at `length` if that is given. */
export function concatenate(
  parts: readonly Float64Array[],
  length = parts.reduce((total, part) => total + part.length, 0),
): Float64Array {
  const whole = new Float64Array(length);
  let filled = 0;
  for (const part of parts) {
    whole.set(part.subarray(0, length - filled), filled);
    filled += part.length;
  }
  return whole;
}
