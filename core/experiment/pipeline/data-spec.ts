import type { Task } from '../../foundation/base/params';
import type { CsvOptions, ReadOptions } from '../../table/source';
import type { ColumnType } from '../../table/table';

export type FilterOp = '>' | '>=' | '<' | '<=' | '==' | '!=';

export interface RowFilter {
  readonly column: string;
  readonly op: FilterOp;
  /** null stands for a missing cell. */
  readonly value: string | number | boolean | null;
}

export type TargetTransform = 'log' | 'log10' | 'log1p';

export interface DataSpec {
  readonly path: string;
  readonly sheet?: string;
  readonly target: string;
  readonly task?: Task;
  readonly positive?: string;
  readonly id?: string;
  readonly weight?: string;
  readonly drop: readonly string[];
  readonly filter: readonly RowFilter[];
  readonly drop_duplicates?: boolean;
  /** Pairs, because a column may be named `__proto__`. */
  readonly types: readonly (readonly [column: string, type: ColumnType])[];
  readonly interpret?: boolean;
  readonly missing?: ReadOptions['missing'];
  readonly merge_spellings?: readonly string[];
  readonly pool_classes?: number;
  readonly target_transform?: TargetTransform;
  readonly non_negative?: boolean;
  readonly csv?: CsvOptions;
}
