import { PackedCells } from './cells/packed-cells';
import type { ReadOptions, SourceTable } from './source';
import type { ColumnType, Table } from './table';
import { TableFile } from './table-file';
import { RawColumn } from './typing/raw-column';
import { Typist } from './typing/typist';

const BATCH_CELLS = 2 ** 18;
const BATCH_BYTES = 2 ** 24;

export interface BatchOptions extends Omit<ReadOptions, 'types' | 'maxRows'> {
  /** The columns to type. Types cannot be inferred from part of a file. */
  readonly types: ReadonlyMap<string, ColumnType>;
}

/** Consecutive rows of a file. */
export interface Batch {
  /** Those columns named in `types` that the file has. */
  readonly table: Table;
  readonly cells: PackedCells;
  readonly lines: Int32Array;
}

/** Reads a file a batch at a time, in memory that does not grow with the file. */
export class BatchReader {
  /** The name of each of the file's columns, and its header cell as written. */
  readonly names: readonly string[];
  readonly header: readonly string[];
  private readonly typist: Typist;

  private constructor(
    private readonly file: TableFile,
    private readonly options: BatchOptions,
  ) {
    this.names = file.layout.names;
    this.header = file.layout.written ?? this.names;
    this.typist = new Typist(file.window.file, file.layout, options);
  }

  /** The caller must `close` the reader. */
  static async open(path: string, options: BatchOptions): Promise<BatchReader> {
    return new BatchReader(await TableFile.open(path, options), options);
  }

  /** The share of the file that has been read, from 0 to 1. */
  get progress(): number {
    return this.file.window.progress;
  }

  async next(): Promise<Batch | undefined> {
    const { file, names, typist } = this;
    const capacity = Math.ceil(BATCH_CELLS / names.length);
    const typed = [...names.keys()].filter((position) => this.options.types.has(names[position]));
    const raws = typed.map((position) => file.newColumn(position));
    for (const raw of raws) raw.reserve(capacity);
    const allLines = new Int32Array(capacity);
    const cells = new PackedCells(names.length, capacity);
    while (cells.rows < capacity && cells.byteLength < BATCH_BYTES) {
      const block = await file.nextBlock(capacity - cells.rows);
      if (!block) break;
      raws.forEach((raw, at) => raw.add(block, typed[at], cells.rows));
      allLines.set(block.lines.subarray(0, block.rows), cells.rows);
      cells.add(block);
    }
    if (cells.rows === 0) return undefined;

    const lines = allLines.subarray(0, cells.rows);
    const asWords = (position: number) => RawColumn.ofTexts(Array.from(lines, (_, row) => cells.text(row, position)));
    const surveyed = typed.map((position, at) => {
      return (
        typist.survey(names[position], raws[at], lines) ?? typist.survey(names[position], asWords(position), lines)!
      );
    });
    return { table: { rows: cells.rows, columns: surveyed.map((column) => typist.build(column)) }, cells, lines };
  }

  /** How the file has been read so far. */
  describe(): Pick<SourceTable, 'path' | 'format' | 'notes' | 'hash'> {
    const { window } = this.file;
    return { ...this.file.describe(this.typist), path: window.file, hash: window.hash() };
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
