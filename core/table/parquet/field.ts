import type { SchemaElement } from 'hyparquet';
import type { FieldType } from '../cells/block';
import type { ClosedEnd } from '../source';
import type { PandasRange } from './annotations';
import type { Period } from './periods';

/** One of a file's top-level columns, or an index that is only described. */
export interface ParquetField {
  /** As stored. */
  readonly name: string;
  /** As it is shown, which differs for a nameless index. */
  readonly title: string;
  readonly element: SchemaElement;
  /** Absent for a column that is nested, or holds what is no value of a table. */
  readonly type?: FieldType;
  /** Of a time, how many of its units make a millisecond. */
  readonly ticks?: number;
  readonly zone?: string;
  /** A length of time, and not a time of day. */
  readonly isDuration?: boolean;
  /** A duration that pandas noted, which is read as its CSV would be where a pipeline wants labels. */
  readonly isTimedelta?: boolean;
  readonly isCategory?: boolean;
  /** Of the type `integer`, it is read as its stored count. */
  readonly period?: Period;
  readonly interval?: { readonly closed: ClosedEnd; readonly ends: readonly ParquetField[] };
  /** An index that pandas did not store as a named column. */
  readonly isIndex?: boolean;
  readonly range?: PandasRange;
}
