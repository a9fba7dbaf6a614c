import { isCoded, type Column } from '../../table/table';

const cellsOf = (column: Column): Int32Array | Float64Array => (isCoded(column) ? column.codes : column.values);

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) ^ (mixed >>> 13);
}

function hashText(text: string): number {
  let hash = text.length + 1;
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** Mixes a column's cells into the hashes of `rows`. Categories count by their text, so two files can be compared. */
function mixColumn(hashes: Int32Array, column: Column, rows: Int32Array): void {
  if (isCoded(column)) {
    const { codes } = column;
    const words = Int32Array.from([0, ...column.levels.map(hashText)]);
    for (let i = 0; i < rows.length; i++) hashes[i] = mix(hashes[i] + 1, words[codes[rows[i]] + 1]);
    return;
  }
  const { values } = column;
  const number = new Float64Array(1);
  const words = new Int32Array(number.buffer);
  for (let i = 0; i < rows.length; i++) {
    // Adding zero makes -0 into 0, and NaN has many bit patterns.
    const value = values[rows[i]];
    number[0] = value === value ? value + 0 : Number.MAX_VALUE;
    hashes[i] = mix(mix(hashes[i] + 1, words[0]), words[1]);
  }
}

/** Keeps the first of each set of `rows` that agree in every one of `columns`. */
export function withoutDuplicates(columns: readonly Column[], rows: Int32Array): Int32Array {
  const hashes = new Int32Array(rows.length);
  for (const column of columns) mixColumn(hashes, column, rows);
  const cells = columns.map(cellsOf);
  const areEqual = (a: number, b: number): boolean =>
    cells.every((values) => values[a] === values[b] || Object.is(values[a], values[b]));
  // Open addressing, since a Map holds at most 16 million keys.
  const slots = new Int32Array(2 * rows.length + 1).fill(-1);
  return rows.filter((row, i) => {
    let slot = (hashes[i] >>> 0) % slots.length;
    for (; slots[slot] >= 0; slot = (slot + 1) % slots.length) {
      if (hashes[slots[slot]] === hashes[i] && areEqual(rows[slots[slot]], row)) return false;
    }
    slots[slot] = i;
    return true;
  });
}

export interface SomeRows {
  readonly columns: readonly Column[];
  readonly rows: Int32Array;
}

interface Survivors {
  rows: Int32Array;
  hashes: Int32Array;
}

/**
 * How many of `sought`'s rows occur among `known`'s; any count under `least` may be given as 0. After each column, rows
 * whose hash so far has no partner drop out of both sides, so most tables are cleared by their first few columns.
 */
export function countShared(known: SomeRows, sought: SomeRows, least = 1): number {
  const [left, right] = [known, sought].map(({ rows }): Survivors => ({
    rows: rows.slice(),
    hashes: new Int32Array(rows.length),
  }));
  for (const [index, column] of known.columns.entries()) {
    mixColumn(left.hashes, column, left.rows);
    mixColumn(right.hashes, sought.columns[index], right.rows);
    keepPartnered(left, right.hashes);
    keepPartnered(right, left.hashes);
    if (right.rows.length < least) return 0;
  }
  const hashes = new Set(left.hashes);
  return right.hashes.filter((hash) => hashes.has(hash)).length;
}

/** A one-hash Bloom filter: it keeps every row that has a partner, and about one in sixteen of the others. */
function keepPartnered(side: Survivors, partners: Int32Array): void {
  const shift = Math.max(6, Math.clz32(partners.length + 1) - 4);
  const marks = new Uint8Array(2 ** (32 - shift));
  for (let i = 0; i < partners.length; i++) marks[partners[i] >>> shift] = 1;
  const { rows, hashes } = side;
  let kept = 0;
  for (let i = 0; i < rows.length; i++) {
    rows[kept] = rows[i];
    hashes[kept] = hashes[i];
    kept += marks[hashes[i] >>> shift];
  }
  side.rows = rows.subarray(0, kept);
  side.hashes = hashes.subarray(0, kept);
}
