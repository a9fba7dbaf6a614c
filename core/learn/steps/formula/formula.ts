import * as z from 'zod';
import type { ParamProblem } from '../../../foundation/base/params';
import { COLUMN_TYPES, type ColumnType } from '../../../table/table';
import { defineTableStep } from '../define';
import { type FormulaState, workOut } from './fitted';
import { checkCalls } from './functions';
import { kindOf, type Term } from './operations';
import { columnsOfFormula, FormulaError, parseFormula } from './parse';
import { Reducer } from './reduce';

/** In characters. It bounds the work of checking a formula as it is typed. */
const LONGEST = 2000;

const namesIn = (text: string) => [...new Set(columnsOfFormula(text).map(({ name }) => name))];

export const formula = defineTableStep({
  type: 'Formula',
  summary:
    'Adds a column worked out from others in the same row, such as log(price / area) or if(age < 18, "child", "adult"). Use it to tell the models what you know about the data.',
  accepts: COLUMN_TYPES,
  traits: { readsFormula: true },
  userNamesOutputs: true,
  params: () => ({
    formula: z
      .string()
      .min(1)
      .max(LONGEST)
      .describe('What to work out. A column whose name has spaces or symbols goes between backticks.'),
    into: z.string().min(1).describe('The new column’s name. That of a column in the formula replaces it.'),
  }),
  check: ({ formula: text }) => formulaProblem(text),
  namedColumns: ({ formula: text }) => ({ param: 'formula', names: namesIn(text) }),
  fit({ formula: text, into }, { table }, context) {
    const term = reduceFormula(text, table.columns);
    const state: FormulaState = { into, term, kinds: table.columns.map(({ type }) => kindOf(type)) };
    return { state, output: workOut(state, table, context) };
  },
});

type Heading = { readonly name: string; readonly type: ColumnType };

export function reduceFormula(text: string, inputs: readonly Heading[]): Term {
  return new Reducer(text, inputs).reduce(parseFormula(text));
}

/** What is wrong with the text; and, given columns that include all that it names, with its use of their types. */
export function formulaProblem(text: string, columns?: readonly Heading[]): ParamProblem | undefined {
  try {
    checkCalls(parseFormula(text));
    const names = namesIn(text);
    if (names.length === 0)
      throw new FormulaError('The formula names no column, so every row would get the same; use one.', {
        start: 0,
        end: text.length,
      });
    if (columns && names.every((name) => columns.some((column) => column.name === name))) reduceFormula(text, columns);
    return undefined;
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return { param: 'formula', message: error.reason, span: [error.span.start, error.span.end] };
  }
}
