import type { FieldType } from './cells/block';
import type { PackedCells } from './cells/packed-cells';
import type { ReadOptions, SourceTable } from './source';
import type { ColumnType, Table } from './table';

/** One file format. Everything else reads through `readTable` and `openBatches`, and knows of none. */
export interface FormatReader {
  /** Whether it is the one for this file, by its name and its first bytes. */
  claims(path: string, opening: Buffer): boolean;
  read(path: string, options: ReadOptions): Promise<SourceTable>;
  openBatches(path: string, options: BatchOptions): Promise<Batches>;
}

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

/** A file being read a batch at a time, in memory that does not grow with the file. The caller must `close` it. */
export interface Batches {
  /** The name of each of the file's columns, and its header cell as written. */
  readonly names: readonly string[];
  readonly header: readonly string[];
  /** The type of each column, if the file declares them. */
  readonly declared?: readonly FieldType[];
  /** The share of the file that has been read, from 0 to 1. */
  readonly progress: number;
  next(): Promise<Batch | undefined>;
  /** How the file has been read so far. */
  describe(): Pick<SourceTable, 'path' | 'format' | 'notes' | 'hash'>;
  close(): Promise<void>;
}
