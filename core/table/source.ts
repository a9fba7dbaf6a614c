import type { ColumnType, Table } from './table';

export type DecimalMark = '.' | ',';
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** `data.csv`: overrides for what is otherwise detected. */
export interface CsvOptions {
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly decimal?: DecimalMark;
  readonly header?: boolean;
  readonly skip_rows?: number;
  readonly missing?: readonly string[];
  readonly date_order?: DateOrder;
}

/** How the cells of one column were understood, where that was not simply as written. */
export interface ColumnFormat {
  readonly name: string;
  /** The column's decimal mark, where it is not the file's. */
  readonly decimal?: DecimalMark;
  /** Numbers had thousands separators, a unit or an accountant's minus. */
  readonly decorated?: boolean;
  /** The sign or unit that was taken off the numbers, which are never rescaled. */
  readonly unit?: string;
  readonly date_order?: DateOrder;
  /** Labels that look like booleans or numbers became `False` and `True`, the shortest form, or stayed as written. */
  readonly labels?: 'booleans' | 'numbers' | 'verbatim';
  /** The first few words that were read as missing among numbers or dates. */
  readonly strays?: readonly string[];
}

/** How a file was read, whether detected or told. */
export interface CsvFormat {
  readonly delimiter: string;
  readonly encoding: string;
  readonly decimal: DecimalMark;
  readonly header: boolean;
  /** Lines above the header, or above the first row where there is no header. */
  readonly skip_rows: number;
  readonly missing: readonly string[];
  /** Present when some column's dates put the day or the month first. */
  readonly date_order?: DateOrder;
  readonly columns?: readonly ColumnFormat[];
  /** Positions, from 0, of the file's columns that the table leaves out: a row index, or nameless and empty. */
  readonly skipped_columns?: readonly number[];
  /** Lines below the header that are not data, blank ones aside: units, comments, the header again, totals. */
  readonly skipped_lines?: readonly number[];
}

/** How the training file was read. It settles what another file of the same data leaves open, and nothing else. */
export interface Precedent {
  readonly format: CsvFormat;
  /** Every column of the training file, in order. */
  readonly names: readonly string[];
  /** A column that new data can do without: a file with no header lacks it if it is one short, and it may hold anything. */
  readonly target?: string;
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
