// The forms of the steps that take a date or a code apart.
import { quote } from '../../../foundation/base/text';
import { codedColumn, type CodedColumn, MISSING_CODE, type NumberColumn, DAY } from '../../../table/table';
import { isPlainNumber } from '../../../table/cells/numbers';
import { RowError } from '../errors';
import { type Cells, type ColumnForm, numbers } from '../step';

export const USUAL_PARTS = ['year', 'month', 'day', 'weekday', 'hour'] as const;
export const PARTS = [
  ...USUAL_PARTS,
  'minute',
  'second',
  'quarter',
  'week',
  'day_of_year',
  'weekend',
  'epoch',
] as const;
export type DatePart = (typeof PARTS)[number];

const weekdayOf = (date: Date) => (date.getUTCDay() + 6) % 7;
const dayOfYear = (time: number) => (time - new Date(time).setUTCMonth(0, 1)) / DAY + 1;

const READERS: Record<DatePart, (date: Date) => number> = {
  year: (date) => date.getUTCFullYear(),
  month: (date) => date.getUTCMonth() + 1,
  day: (date) => date.getUTCDate(),
  weekday: weekdayOf,
  hour: (date) => date.getUTCHours(),
  minute: (date) => date.getUTCMinutes(),
  second: (date) => date.getUTCSeconds(),
  quarter: (date) => Math.floor(date.getUTCMonth() / 3) + 1,
  // An ISO week belongs to the year of its Thursday.
  week: (date) => Math.ceil(dayOfYear(date.getTime() + (3 - weekdayOf(date)) * DAY) / 7),
  day_of_year: (date) => dayOfYear(date.getTime()),
  weekend: (date) => Math.floor(weekdayOf(date) / 5),
  epoch: (date) => date.getTime() / 1000,
};

export interface DatePartsState {
  readonly parts: readonly DatePart[];
}

export const datePartsForm: ColumnForm<DatePartsState, NumberColumn> = {
  outputs: ({ parts }, name) => parts.map((part) => `${name}_${part}`),
  apply({ parts }, { values }) {
    const readers = parts.map((part) => READERS[part]);
    const outputs = parts.map(() => new Float64Array(values.length));
    const date = new Date(0);
    for (let row = 0; row < values.length; row++) {
      date.setTime(values[row]);
      for (let k = 0; k < readers.length; k++) outputs[k][row] = readers[k](date);
    }
    return outputs.map(numbers);
  },
};

export interface SplitState {
  readonly separator: string;
  readonly into: readonly string[];
  readonly numeric: readonly string[];
}

export const splitForm: ColumnForm<SplitState, CodedColumn> = {
  outputs: ({ into }) => into,
  apply({ separator, into, numeric }, column) {
    // Each level is split once, however many rows hold it.
    const pieces = column.levels.map((level) => {
      const all = level.split(separator);
      return [...all.slice(0, into.length - 1), all.slice(into.length - 1).join(separator)];
    });
    return into.map((name, position) => {
      const pieceOf = pieces.map((ofLevel) => ofLevel[position]?.trim() || null);
      return numeric.includes(name) ? asNumbers(pieceOf, column, name) : asCategories(pieceOf, column);
    });
  },
};

function asCategories(pieceOf: readonly (string | null)[], { codes }: CodedColumn): Cells {
  const { codes: recode, levels } = codedColumn('', pieceOf);
  return { type: 'categorical', levels, codes: codes.map((code) => (code === MISSING_CODE ? code : recode[code])) };
}

function asNumbers(pieceOf: readonly (string | null)[], column: CodedColumn, name: string): Cells {
  const { codes, levels } = column;
  const numberOf = pieceOf.map((piece) => (piece === null ? NaN : isPlainNumber(piece) ? Number(piece) : undefined));
  const values = new Float64Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    const value = code === MISSING_CODE ? NaN : numberOf[code];
    if (value === undefined) {
      throw new RowError(
        `Column ${quote(column.name)} holds ${quote(levels[code])}, whose piece ${quote(pieceOf[code] ?? '')} is not a number; correct it, or take ${quote(name)} out of numeric.`,
        row,
        ['params', 'numeric'],
      );
    }
    values[row] = value;
  }
  return numbers(values);
}
