import { isCoded, type Column } from '../data/table';

const MISSING_TEXT = 0x5bd1e995;

const cellsOf = (column: Column): Int32Array | Float64Array => (isCoded(column) ? column.codes : column.values);

/** A 53-bit hash of each row's cells. Categories count by their text, so rows of two files can be compared. */
export function hashRows(columns: readonly Column[]): Float64Array {
  const rows = cellsOf(columns[0]).length;
  const low = new Int32Array(rows);
  const high = new Int32Array(rows);
  const mixIn = (row: number, first: number, second: number): void => {
    const a = Math.imul(low[row] ^ first, 0x85ebca6b) + second;
    const b = Math.imul(high[row] ^ second, 0xc2b2ae35) + first;
    low[row] = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + 1;
    high[row] = Math.imul(b ^ (b >>> 13), 0x297a2d39) ^ (low[row] >>> 11);
  };
  const number = new Float64Array(1);
  const words = new Int32Array(number.buffer);
  for (const column of columns) {
    if (isCoded(column)) {
      const [first, second] = [0x01000193, 0x9e3779b1].map((factor) =>
        Int32Array.from(column.levels, (level) => hashText(level, factor)),
      );
      for (let row = 0; row < rows; row++)
        mixIn(row, first[column.codes[row]] ?? MISSING_TEXT, second[column.codes[row]] ?? MISSING_TEXT);
      continue;
    }
    for (let row = 0; row < rows; row++) {
      // Adding zero makes -0 into 0, and NaN has many bit patterns.
      number[0] = Number.isNaN(column.values[row]) ? Number.MAX_VALUE : column.values[row] + 0;
      mixIn(row, words[0], words[1]);
    }
  }
  const hashes = new Float64Array(rows);
  for (let row = 0; row < rows; row++) hashes[row] = (high[row] >>> 11) * 2 ** 32 + (low[row] >>> 0);
  return hashes;
}

function hashText(text: string, factor: number): number {
  let hash = text.length;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ (hash >>> 16) ^ text.charCodeAt(i), factor);
  return hash;
}

/** Keeps the first of each set of `rows` that agree in every one of `columns`. */
export function withoutDuplicates(columns: readonly Column[], rows: Int32Array): Int32Array {
  const cells = columns.map(cellsOf);
  const hashes = hashRows(columns);
  const areEqual = (a: number, b: number): boolean =>
    cells.every((values) => values[a] === values[b] || Object.is(values[a], values[b]));
  // Open addressing, since a Map holds at most 16 million keys.
  const slots = new Int32Array(2 * rows.length + 1).fill(-1);
  return rows.filter((row) => {
    let slot = hashes[row] % slots.length;
    for (; slots[slot] >= 0; slot = (slot + 1) % slots.length) {
      if (hashes[slots[slot]] === hashes[row] && areEqual(slots[slot], row)) return false;
    }
    slots[slot] = row;
    return true;
  });
}
