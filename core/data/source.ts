import type { ColumnType, Table } from './table';

/** `data.csv`: overrides for what is otherwise detected. */
export interface CsvOptions {
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly decimal?: '.' | ',';
  readonly header?: boolean;
  readonly skip_rows?: number;
  readonly missing?: readonly string[];
  readonly date_order?: 'dmy' | 'mdy' | 'ymd';
}

/** How a file was read, whether detected or told. */
export interface CsvFormat {
  readonly delimiter: string;
  readonly encoding: string;
  readonly decimal: '.' | ',';
  readonly header: boolean;
  readonly skip_rows: number;
  readonly missing: readonly string[];
  /** Present when some column's dates put the day or the month first. */
  readonly date_order?: 'dmy' | 'mdy' | 'ymd';
}

/** How the training file was read. It settles what another file of the same data leaves open, and nothing else. */
export interface Precedent {
  readonly format: CsvFormat;
  /** Every column of the training file, in order. */
  readonly names: readonly string[];
}

export interface ReadOptions {
  readonly csv?: CsvOptions;
  /** Types to use in place of inferred ones. Names that the file lacks are for the caller to report. */
  readonly types?: ReadonlyMap<string, ColumnType>;
  /** Give this with `types` when reading a test file or new data. */
  readonly like?: Precedent;
  /** Reads only the head of the file. The hash then covers only the bytes that were read. */
  readonly maxRows?: number;
  readonly signal?: AbortSignal;
}

/** Something about the file that its reader should know. A warning is something they may need to act on. */
export interface ReadNote {
  readonly code: string;
  readonly level: 'info' | 'warning';
  readonly message: string;
  readonly column?: string;
  readonly lines?: readonly number[];
}

/** A table with its provenance. Its arrays are in shared memory. */
export interface SourceTable {
  readonly path: string;
  readonly table: Table;
  /** The line of the file, counting from 1, on which each row starts. */
  readonly lines: Int32Array;
  readonly format: CsvFormat;
  readonly notes: readonly ReadNote[];
  /** SHA-256 of the file's bytes, in hexadecimal. */
  readonly hash: string;
}
