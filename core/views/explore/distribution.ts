import { isCoded, MISSING_CODE, type CodedColumn, type Column } from '../../table/table';
import { histogramOf, type Histogram } from './histogram';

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
  const { codes, counts, distinct, present } = commonestLevels(column, most);
  const values = codes.map((code) => ({ label: labelOf(column, code), count: counts[code] }));
  const listed = values.reduce((sum, { count }) => sum + count, 0);
  return { kind: 'values', values, others: { values: distinct - values.length, count: present - listed } };
}

/** A cell of free text may run to pages, which no axis can show. */
export function labelOf(column: CodedColumn, code: number): string {
  const label = column.levels[code];
  return label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL)}…` : label;
}

export interface CommonestLevels {
  /** At most the number asked for, the commonest first; ties keep the labels' order. */
  readonly codes: number[];
  /** Rows for every code. */
  readonly counts: Int32Array;
  readonly distinct: number;
  readonly present: number;
}

export function commonestLevels(column: CodedColumn, most: number): CommonestLevels {
  const counts = new Int32Array(column.levels.length);
  for (let row = 0; row < column.codes.length; row++) {
    if (column.codes[row] !== MISSING_CODE) counts[column.codes[row]]++;
  }
  const codes: number[] = [];
  let distinct = 0;
  let present = 0;
  // Insertion into a short list, since a column of IDs has a million levels to pass over.
  for (let code = 0; code < counts.length; code++) {
    if (counts[code] === 0) continue;
    distinct++;
    present += counts[code];
    let place = codes.length;
    while (place > 0 && counts[codes[place - 1]] < counts[code]) place--;
    if (place === most) continue;
    codes.splice(place, 0, code);
    if (codes.length > most) codes.pop();
  }
  return { codes, counts, distinct, present };
}
