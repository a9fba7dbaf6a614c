import { profileColumn } from '../../table/profile';
import { commonestLevels, isCoded, type CodedColumn, type Column } from '../../table/table';
import { clipped } from '../../foundation/base/text';
import { histogramOf, type Histogram } from './histogram';

/** As many bars as a column's card has room to label. */
const TOP_VALUES = 12;
const LONGEST_LABEL = 200;

export interface TopValues {
  readonly kind: 'values';
  /** The commonest first. */
  readonly values: readonly { readonly label: string; readonly count: number }[];
  /** The values that are not listed, and the rows that hold them. */
  readonly others: { readonly values: number; readonly count: number };
}

export type Distribution = Histogram | TopValues;

export function distributionOf(column: Column): Distribution {
  return isCoded(column) ? topValues(column, TOP_VALUES) : histogramOf(column);
}

export function topValues(column: CodedColumn, most: number): TopValues {
  const { codes, counts } = commonestLevels(column, most);
  const { distinct, missing } = profileColumn(column);
  const present = column.codes.length - missing;
  const values = codes.map((code) => ({ label: labelOf(column, code), count: counts[code] }));
  const listed = values.reduce((sum, { count }) => sum + count, 0);
  return { kind: 'values', values, others: { values: distinct - values.length, count: present - listed } };
}

/** A cell of free text may run to pages, which no axis can show. */
export function labelOf(column: CodedColumn, code: number): string {
  return clipped(column.levels[code], LONGEST_LABEL);
}
