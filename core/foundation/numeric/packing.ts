import { roundUp } from './kernel';

/**
 * Kernels compare one vector with many rows by taking the rows in tiles: eight rows, feature by feature, so that each
 * feature fills a cache line. Every row's sum then runs in feature order, and is the same wherever the row lies.
 */
export const TILE_ROWS = 8;
/** Rows that stay in the cache while every column is written into them. */
const PACKED_ROWS = 256;

export function tiledLength(rows: number, features: number): number {
  return roundUp(rows, TILE_ROWS) * features;
}

/** Lays out the given rows of `columns`, in that order, and pads the last tile with zeros. */
export function packTiles(columns: readonly Float64Array[], rows: Int32Array, tiles: Float64Array): void {
  const tileLength = TILE_ROWS * columns.length;
  const length = tiledLength(rows.length, columns.length);
  tiles.fill(0, length - tileLength, length);
  columns.forEach((column, feature) => {
    for (let i = 0; i < rows.length; i++) {
      tiles[(i >> 3) * tileLength + feature * TILE_ROWS + (i & 7)] = column[rows[i]];
    }
  });
}

/** Copies the given rows of `columns`, less `origin`, as columns that lie `stride` apart and are padded with zeros. */
export function packColumns(
  columns: readonly Float64Array[],
  rows: Int32Array,
  origin: Float64Array,
  to: Float64Array,
  stride: number,
): void {
  columns.forEach((column, feature) => {
    const start = feature * stride;
    for (let i = 0; i < rows.length; i++) to[start + i] = column[rows[i]] - origin[feature];
    to.fill(0, start + rows.length, start + stride);
  });
}

/** Copies the given rows of `columns` to `to`, one after another and `stride` apart. */
export function packRows(
  columns: readonly Float64Array[],
  rows: Int32Array,
  to: Float64Array,
  stride = columns.length,
): Float64Array {
  for (let from = 0; from < rows.length; from += PACKED_ROWS) {
    const end = Math.min(rows.length, from + PACKED_ROWS);
    for (let feature = 0; feature < columns.length; feature++) {
      const column = columns[feature];
      for (let i = from; i < end; i++) to[i * stride + feature] = column[rows[i]];
    }
  }
  return to;
}
