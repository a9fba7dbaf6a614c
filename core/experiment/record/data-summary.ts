import type { TableFormat, ReadNote } from '../../table/source';
import type { ColumnType } from '../../table/table';

export interface FileStamp {
  /** As the pipeline file gives it. */
  readonly path: string;
  readonly hash: string;
  readonly bytes: number;
  readonly modified: number;
}

export interface DataSummary extends FileStamp {
  readonly target: string;
  readonly id?: string;
  /** The column that weighs the rows in every fit and score. Confusion matrices still count rows. */
  readonly weight?: string;
  /** Rows in the file. */
  readonly rows: number;
  readonly format: TableFormat;
  readonly notes: readonly ReadNote[];
  /** Every column of the file, as it was read. */
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
  /** The columns that the steps start from. */
  readonly features: readonly string[];
  readonly left_out_columns: readonly { readonly column: string; readonly reason: string }[];
  readonly left_out_rows: {
    readonly no_target: number;
    readonly filtered: number;
    readonly duplicates: number;
    readonly sampled: number;
    readonly undersampled: number;
    /** In a split by both group and time: early rows of the test groups, and late rows of the others. */
    readonly kept_apart?: number;
  };
  readonly test_file?: FileStamp;
}
