import * as z from 'zod';
import { quote, quoteList, suggest } from '../../../foundation/base/text';
import { type CodedColumn, codedColumn, MISSING_CODE } from '../../../table/table';
import { RowError } from '../errors';
import { type Cells, defineColumnStep, numbers } from '../step';

export interface SplitState {
  readonly separator: string;
  readonly into: readonly string[];
  readonly numeric: readonly string[];
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export const splitColumn = defineColumnStep({
  type: 'SplitColumn',
  summary:
    'Cuts one column into several at a separator, so that "B/12/P" becomes a deck, a room and a side. Use it for codes that hold more than one fact.',
  accepts: ['categorical', 'text'],
  traits: { consumesColumns: true, wantsNamedColumns: true },
  userNamesOutputs: true,
  params: () => ({
    separator: z.string().min(1).describe('The text between the pieces, taken literally.'),
    into: z
      .array(z.string().min(1))
      .min(1)
      .describe('Names for the pieces. The last takes all that remains; an absent or empty piece is missing.'),
    numeric: z.array(z.string()).default([]).describe('Which of the new columns are numbers. The rest are categories.'),
  }),
  check({ into, numeric }) {
    const repeated = into.find((name, position) => into.indexOf(name) < position);
    if (repeated !== undefined) return { param: 'into', message: `into names ${quote(repeated)} twice; rename one.` };
    const unknown = numeric.find((name) => !into.includes(name));
    if (unknown === undefined) return undefined;
    return {
      param: 'numeric',
      message: `${quote(unknown)} is not one of the names in into; ${suggest(unknown, into)}`,
    };
  },
  checkColumns: (_params, names) =>
    names.length === 1
      ? undefined
      : { param: 'into', message: `It splits one column, but was given ${quoteList(names)}; name one in "columns".` },
  fit: ({ separator, into, numeric }, _column: CodedColumn): SplitState => ({ separator, into, numeric }),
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
});

function asCategories(pieceOf: readonly (string | null)[], { codes }: CodedColumn): Cells {
  const { codes: recode, levels } = codedColumn('', pieceOf);
  return { type: 'categorical', levels, codes: codes.map((code) => (code === MISSING_CODE ? code : recode[code])) };
}

function asNumbers(pieceOf: readonly (string | null)[], column: CodedColumn, name: string): Cells {
  const { codes, levels } = column;
  const numberOf = pieceOf.map((piece) => (piece === null ? NaN : DECIMAL.test(piece) ? Number(piece) : undefined));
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
