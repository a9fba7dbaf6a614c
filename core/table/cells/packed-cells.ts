import type { Block } from './block';

/** Rows of cells as written, end to end in one buffer. A string for each would cost more than all else in a prediction. */
export class PackedCells {
  rows = 0;
  bytes = Buffer.alloc(0);
  /** Cell `c` of row `r` is `bytes[offsets[i] … offsets[i + 1])` with `i = r * width + c`. */
  readonly offsets: Uint32Array;
  /** The `CellKind` of each cell, if the file has types. */
  kinds: Uint8Array | undefined;

  constructor(
    readonly width: number,
    rowCapacity: number,
  ) {
    this.offsets = new Uint32Array(width * rowCapacity + 1);
  }

  get byteLength(): number {
    return this.offsets[this.rows * this.width];
  }

  add({ bytes: source, starts, ends, rows, kinds }: Block): void {
    const { offsets, width } = this;
    if (kinds) (this.kinds ??= new Uint8Array(offsets.length)).set(kinds, this.rows * width);
    let to = this.byteLength;
    let needed = to;
    for (let cell = 0; cell < rows * width; cell++) needed += ends[cell] - starts[cell];
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes.subarray(0, to)], 2 * needed);
    const { bytes } = this;
    for (let cell = 0, next = this.rows * width + 1; cell < rows * width; cell++) {
      for (let from = starts[cell], end = ends[cell]; from < end; from++) bytes[to++] = source[from];
      offsets[next++] = to;
    }
    this.rows += rows;
  }

  text(row: number, column: number): string {
    const cell = row * this.width + column;
    return this.bytes.toString('utf8', this.offsets[cell], this.offsets[cell + 1]);
  }
}
