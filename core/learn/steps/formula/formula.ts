import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { LIMITS } from '../../../foundation/base/limits';
import type { ParamProblem } from '../../../foundation/base/params';
import { countOf, quote } from '../../../foundation/base/text';
import {
  cellText,
  codedColumn,
  type Column,
  COLUMN_TYPES,
  type ColumnType,
  isCoded,
  type Table,
} from '../../../table/table';
import type { StepContext } from '../context';
import { defineTableStep } from '../step';
import { checkCalls } from './functions';
import { evaluator, type Kind, type Term, tooMuchText } from './operations';
import { columnsOfFormula, FormulaError, parseFormula } from './parse';
import { kindOf, Reducer } from './reduce';

export interface FormulaState {
  readonly into: string;
  readonly term: Term;
  /** Of each input. */
  readonly kinds: readonly Kind[];
}

const LONGEST = 2000;
/** The latest date that JavaScript can hold. */
export const LATEST = 8.64e15;

const namesIn = (text: string) => [...new Set(columnsOfFormula(text).map(({ name }) => name))];

export const formula = defineTableStep({
  type: 'Formula',
  summary:
    'Adds a column worked out from others in the same row, such as log(price / area) or if(age < 18, "child", "adult"). Use it to tell the models what you know about the data.',
  accepts: COLUMN_TYPES,
  traits: { keepsInputs: true, readsFormula: true },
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
    return Promise.resolve({ state, output: workOut(state, table, context) });
  },
  apply: (state, table) => Promise.resolve(workOut(state, table)),
  sources: ({ kinds }) => kinds.map((_, input) => [input, 1] as const),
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

const joins = (term: Term): boolean => term.op === 'join' || ('args' in term && term.args.some(joins));

function workOut({ into, term, kinds }: FormulaState, { rows, columns }: Table, context?: StepContext): Table {
  const cells = columns.map((column, input) => {
    if (kindOf(column.type) !== kinds[input])
      throw new InputError(
        `Column ${quote(column.name)} is ${column.type} here, which it was not in training; set its type in data.types.`,
      );
    if (isCoded(column)) return (row: number) => cellText(column, row);
    const { values } = column;
    return (row: number) => values[row];
  });
  const valueIn = evaluator(term, cells);
  if (term.kind === 'text') {
    const textIn = (row: number) => (valueIn(row) as string | null) || null;
    // Measured first, with no text kept.
    const measured = joins(term) ? rows : 0;
    for (let row = 0, length = 0; row < measured; row++)
      if ((length += textIn(row)?.length ?? 0) > LIMITS.joinedColumn)
        throw tooMuchText(LIMITS.joinedColumn, 'all rows');
    const texts = Array.from({ length: rows }, (_, row) => textIn(row));
    return { rows, columns: [codedColumn(into, texts)] };
  }

  const largest = term.kind === 'date' ? LATEST : Number.MAX_VALUE;
  const values = new Float64Array(rows);
  let undefinedRows = 0;
  for (let row = 0; row < rows; row++) {
    const value = valueIn(row) as number;
    values[row] = Math.abs(value) <= largest ? value : NaN;
    if (Math.abs(value) > largest) undefinedRows++;
  }
  if (undefinedRows)
    context?.warn(
      `${quote(into)} is infinite in ${countOf(undefinedRows, 'row')}, as after dividing by zero, so it is missing there.`,
    );
  const column: Column = { name: into, type: term.kind === 'date' ? 'date' : 'numeric', values };
  return { rows, columns: [column] };
}
