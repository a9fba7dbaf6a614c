import type { DecimalMark } from './cells/numbers';
import type { ColumnType, Table } from './table';

export type { DecimalMark };
export type DateOrder = 'dmy' | 'mdy' | 'ymd';

/** `data.csv`: overrides for what is otherwise detected. */
export interface CsvOptions {
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly decimal?: DecimalMark;
  readonly header?: boolean;
  readonly header_rows?: number;
  readonly skip_rows?: number;
  readonly keep_rows?: boolean;
  readonly missing?: readonly string[];
  readonly date_order?: DateOrder;
}

/**
 * How numbers or dates were written, where it took interpreting: with a unit that all share (`2273 CC`), scaled (`2.1M`),
 * as a time of day (in hours) or a duration (in seconds), as `20240131T0930`, as milliseconds since 1970, or as a
 * period (`1998 Q1`).
 */
export type Notation = 'unit' | 'scaled' | 'clock' | 'duration' | 'compact' | 'epoch' | 'period';

/** Which of an interval's ends belong to it. */
export type ClosedEnd = 'left' | 'right' | 'both' | 'neither';

/** How the cells of one column were understood, where that was not simply as written. */
export interface ColumnFormat {
  readonly name: string;
  /** The column's decimal mark, where it is not the file's. */
  readonly decimal?: DecimalMark;
  /** Numbers had thousands separators, a unit or an accountant's minus. */
  readonly decorated?: boolean;
  /** The sign or unit that was taken off the numbers, which does not rescale them. */
  readonly unit?: string;
  readonly notation?: Notation;
  /** Times had two parts, as `07:30` has, or else three. */
  readonly time_parts?: 2 | 3;
  /** In new data, what times of two parts, and the others, were multiplied by to mean what they did in training. */
  readonly time_factors?: readonly [number, number];
  /** 30% is 0.3, as a workbook stores it, or 30. Absent where the sign was merely taken off. */
  readonly percent?: 'fractions' | 'points';
  readonly date_order?: DateOrder;
  /** Years had two digits, and are among the hundred up to this one. */
  readonly last_year?: number;
  /** A spreadsheet had exchanged day and month in the cells that it made dates, and they were changed back. */
  readonly swapped?: true;
  /** The cells look like numbers, but list ticked options (`1,3`) or have more digits than a number keeps. */
  readonly not_numbers?: 'ticked' | 'long';
  /** Cells as written, each with the training label or the number that it stands for. */
  readonly respelt?: readonly (readonly [written: string, trained: string])[];
  /** Parquet: pandas' periods of this frequency were read as the dates on which they start. */
  readonly period?: string;
  /** Parquet: what the file says that the column holds, where a literal reading would not heed it. */
  readonly declared?: 'intervals' | 'categories';
  readonly closed?: ClosedEnd;
  /** Times had zones, and kept the hour that was written. */
  readonly local_time?: true;
  /** Labels that look like booleans or numbers became `False` and `True`, the shortest form, or stayed as written. */
  readonly labels?: 'booleans' | 'numbers' | 'verbatim';
  /** `NA` is one of the column's codes, and not a gap. */
  readonly na_label?: true;
  /** The spellings that stand for all the others of their label. */
  readonly spellings?: readonly string[];
  /** The labels that were not pooled. */
  readonly unpooled?: readonly string[];
  /** What `data.missing` lists for this column. */
  readonly missing?: readonly (string | number)[];
  /** The first few words that were read as missing among numbers or dates. */
  readonly strays?: readonly string[];
}

/** What every reader says of how it read a file, whether detected or told. */
interface CommonFormat {
  readonly decimal: DecimalMark;
  readonly header: boolean;
  /** How many rows were joined into the names, where that is more than one. */
  readonly header_rows?: number;
  /** Lines above the header, or above the first row where there is no header. */
  readonly skip_rows: number;
  readonly missing: readonly string[];
  /** Present when some column's dates put the day or the month first. */
  readonly date_order?: DateOrder;
  readonly columns?: readonly ColumnFormat[];
  /** Positions, from 0, of the file's columns that the table leaves out: a row index, nested, or nameless and empty. */
  readonly skipped_columns?: readonly number[];
  /** Lines below the header that are not data, blank ones aside: units, comments, the header again, totals. */
  readonly skipped_lines?: readonly number[];
  /** Where the data ends, if too many lines follow it to list among the skipped. */
  readonly last_line?: number;
  /** Some rows were left out that only the whole table shows up: totals, filled-down formulas or footnotes. */
  readonly sifted?: true;
}

/** Delimited text. */
export interface CsvFormat extends CommonFormat {
  readonly kind?: undefined;
  readonly delimiter: string;
  readonly encoding: string;
  readonly compression?: 'gzip';
  readonly sheet?: undefined;
}

/** A file whose cells have types of their own. */
export interface TypedFormat extends CommonFormat {
  readonly kind: 'xlsx' | 'parquet' | 'jsonl';
  readonly sheet?: string;
  /** Set when a workbook has other sheets to choose from. */
  readonly other_sheets?: readonly string[];
  /** Columns of the sheet to the left of the table. Positions count from the table's first. */
  readonly skip_columns?: number;
  /** Cells that are merged down the sheet gave their value to each of their rows. */
  readonly filled_merges?: true;
  /** Parquet: all that pandas and Arrow note of the columns was heeded. Runs of early releases lack this. */
  readonly annotated?: true;
  /** Parquet: the columns that pandas saved as a nameless index or a range. */
  readonly index?: readonly string[];
  /** JSON Lines: the key of each column, where one is not simply its name. */
  readonly keys?: readonly string[];
  readonly delimiter?: undefined;
  readonly encoding?: undefined;
  readonly compression?: undefined;
}

/** What a table, a run and a panel know of how a file was read. */
export type TableFormat = CsvFormat | TypedFormat;

/** What a column held in training. */
export interface TrainedColumn {
  readonly name: string;
  readonly min?: number;
  readonly max?: number;
  readonly levels?: readonly string[];
}

/** How the training file was read. It settles what another file of the same data leaves open, and nothing else. */
export interface Precedent {
  readonly format: TableFormat;
  /** Every column of the training file, in order. */
  readonly names: readonly string[];
  /** Their ranges, and those of their labels that other programs spell differently. */
  readonly columns?: readonly TrainedColumn[];
  /** A column that new data can do without: a file with no header lacks it if it is one short, and it may hold anything. */
  readonly target?: string;
}

export interface ReadOptions {
  readonly csv?: CsvOptions;
  readonly sheet?: string;
  /** Types to use in place of inferred ones. Names that the file lacks are for the caller to report. */
  readonly types?: ReadonlyMap<string, ColumnType>;
  /** The columns, or all, that stay labels even if their cells could be interpreted as amounts, times or dates. */
  readonly asLabels?: true | readonly string[];
  /** Interprets no column that has a use as it stands: numbers stay numbers, times are in UTC, and `NA` is a gap. */
  readonly literal?: true;
  /** Columns whose cells keep their first reading where a second is likelier, as they did for a run that was saved so. */
  readonly uncorrected?: readonly string[];
  /** Reads a Parquet file as a run did whose format is not `annotated`. */
  readonly unannotated?: true;
  /** No step could take a date, so periods stay the numbers that they are stored as. */
  readonly takesNoDates?: true;
  /** Cells such as `1998 Q1` stay labels, unless `types` makes them dates. */
  readonly periodsAsLabels?: true;
  /** Keeps the empty rows within the table, so that each has its line in a file of predictions. */
  readonly blankRows?: true;
  /** By column, values that mean "missing" beside the file's own. */
  readonly missing?: Readonly<Record<string, readonly (string | number)[]>>;
  /** Columns in which the spellings of a label become its commonest one. */
  readonly mergeSpellings?: readonly string[];
  /** The labels of this column that have fewer rows become one. */
  readonly pool?: { readonly column: string; readonly under: number };
  /** Give this with `types` when reading a test file or new data. */
  readonly like?: Precedent;
  /** Reads only the head of the file. The hash may then cover only the bytes that were read. */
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
  /** Where each row is, counting from 1 and rising: the line on which it starts, or its row of a sheet or a Parquet file. */
  readonly lines: Int32Array;
  readonly format: TableFormat;
  readonly notes: readonly ReadNote[];
  /** SHA-256 of the file's bytes, in hexadecimal. */
  readonly hash: string;
}
