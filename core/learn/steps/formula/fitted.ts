import { InputError } from '../../../foundation/base/errors';
import { LIMITS } from '../../../foundation/base/limits';
import { countOf, quote } from '../../../foundation/base/text';
import { cellText, codedColumn, type Column, isCoded, type Table, LATEST } from '../../../table/table';
import type { ApplyContext } from '../context';
import type { TableForm } from '../step';
import { evaluator, type Kind, kindOf, type Term, tooMuchText } from './operations';

export interface FormulaState {
  readonly into: string;
  readonly term: Term;
  /** Of each input. */
  readonly kinds: readonly Kind[];
}

export const formulaForm: TableForm<FormulaState> = {
  traits: { keepsInputs: true },
  apply: (state, table) => workOut(state, table),
  sources: ({ kinds }) => kinds.map((_, input) => [input, 1] as const),
};

const joins = (term: Term): boolean => term.op === 'join' || ('args' in term && term.args.some(joins));

export function workOut({ into, term, kinds }: FormulaState, { rows, columns }: Table, context?: ApplyContext): Table {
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
