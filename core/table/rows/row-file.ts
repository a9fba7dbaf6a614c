import type { Block, FieldType } from '../cells/block';
import { Dictionary } from '../cells/dictionary';
import { parseNumber } from '../cells/numbers';
import { impliesPoint } from '../csv/delimiter';
import type { ReadNote, ReadOptions, TableFormat } from '../source';
import { RawColumn } from '../typing/raw-column';
import type { Typist } from '../typing/typist';

/** A wrong guess costs only a second pass, so a few rows will do. */
const CELLS_TO_TRY = 20;

/** A file's columns, as far as its head tells. */
export interface ColumnLayout {
  readonly width: number;
  readonly names: readonly string[];
  /** The header's cells as they stand in the file. */
  readonly written?: readonly string[];
  /** Columns with no name of their own, which are left out if they prove empty. */
  readonly nameless: ReadonlySet<number>;
  /** Columns that are no part of the table: a row index, or lists and objects. */
  readonly leftOut: ReadonlySet<number>;
  /** The first rows of data. */
  readonly sample: readonly (readonly string[])[];
  readonly missing: readonly string[];
  /** People edit such files, and may add totals and footnotes. */
  readonly isTypedByHand?: boolean;
  readonly delimiter?: string;
  readonly declared?: readonly FieldType[];
  /** The columns in which a workbook's rows so far show cells as percentages. */
  readonly percentColumns?: Set<string>;
}

/** An open file whose layout is known, from which rows are taken in blocks. The caller must `close` it. */
export interface RowFile {
  readonly path: string;
  readonly layout: ColumnLayout;
  /** The share of the file that has been read, from 0 to 1. */
  readonly progress: number;
  /** Once a sheet has been read: the last row that holds more than formulas. */
  readonly lastTypedLine?: number;
  /** Counts the rows beforehand, where the file is wide enough to pass the limit on cells with few bytes. */
  countRows?(): Promise<number | undefined>;
  /** Nearly empty so far, but too little has been read to judge. */
  readonly mayBeRefused?: boolean;
  /** Throws if the rows so far, of which at most `maxRows` are wanted, show a vast table with next to nothing in it. */
  refuseNearlyEmpty?(maxRows: number): void;
  /** The next rows, or nothing at the end of the file. A block is valid only until the next call. */
  nextBlock(maxRows?: number): Promise<Block | undefined>;
  hash(): string;
  /** How the file has been read so far. */
  describe(typist: Typist): { format: TableFormat; notes: ReadNote[] };
  close(): Promise<void>;
}

export type RowFileOpener = (path: string, options: ReadOptions) => Promise<RowFile>;

/** Makes each column's empty raw column. The first rows only choose the quicker way to collect it, never its type. */
export function rawColumnMaker(layout: ColumnLayout, { types, csv, like }: ReadOptions): (column: number) => RawColumn {
  const { names, delimiter = ',' } = layout;
  const sample = layout.sample.slice(0, CELLS_TO_TRY);
  const missing = new Dictionary();
  for (const word of layout.missing) missing.addText(word);
  const hasComma = (cell: string) => cell.includes(',') && Number.isNaN(parseNumber(cell)?.point);
  const commaLikely = like?.format.decimal === ',' || sample.some((row) => row.some(hasComma));
  const hints = { missing, told: csv?.decimal, pointLikely: !commaLikely && impliesPoint(delimiter) };
  return (column) => {
    const told = types?.get(names[column]);
    if (told) return new RawColumn(told === 'numeric' ? hints : undefined);
    const cells = sample.map((row) => row[column] ?? '');
    const words = cells.filter((cell) => !parseNumber(cell) && !layout.missing.includes(cell));
    return new RawColumn(words.length <= cells.length / 10 ? hints : undefined);
  };
}
