/** How many rows have each code in `0 … size - 1`. */
export function countCodes(codes: ArrayLike<number>, size: number): Int32Array {
  const counts = new Int32Array(size);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return counts;
}

/** The rows of each code that occurs, in order of code and then of row. */
export function rowsByCode(codes: ArrayLike<number>): Int32Array[] {
  let size = 0;
  for (let row = 0; row < codes.length; row++) size = Math.max(size, codes[row] + 1);
  const starts = new Int32Array(size + 1);
  countCodes(codes, size).forEach((count, code) => (starts[code + 1] = starts[code] + count));
  const sorted = new Int32Array(codes.length);
  const next = starts.slice();
  for (let row = 0; row < codes.length; row++) sorted[next[codes[row]]++] = row;
  return Array.from({ length: size }, (_, code) => sorted.subarray(starts[code], starts[code + 1])).filter(
    (rows) => rows.length > 0,
  );
}

export function concatenateRows(parts: readonly Int32Array[]): Int32Array {
  const rows = new Int32Array(parts.reduce((total, part) => total + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    rows.set(part, filled);
    filled += part.length;
  }
  return rows;
}

export function rowsWhere(count: number, holds: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(count);
  let found = 0;
  for (let row = 0; row < count; row++) if (holds(row)) rows[found++] = row;
  return rows.subarray(0, found);
}

/** Those of `rows` that are also among `others`, in their order. */
export function commonRows(rows: Int32Array, others: Int32Array): Int32Array {
  const kept = new Set(others);
  return rows.filter((row) => kept.has(row));
}
