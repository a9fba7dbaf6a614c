// Applying fitted steps, with nothing of how they were fitted.
import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { concatenate } from '../../foundation/numeric/vectors';
import { sparseCells } from '../../table/sparse';
import { type Column, isCoded, named, type NumberColumn, type Table } from '../../table/table';
import type { ApplyContext } from './context';
import { blameStep, stepLabel } from './errors';
import { COLUMN_FORM_OF, TABLE_FORM_OF } from './forms';
import { checkWidth, placeOutputs } from './outputs';
import type { Cells, ColumnForm, FittedStep, StepSpec, TableForm } from './step';

/** Transforms rows that are to be scored, by any step but the user's own. Every row comes out, in its place. */
export function applyStep(learned: FittedStep, table: Table, context: ApplyContext): Table {
  if (learned.inputs.length === 0) return table;
  const [byColumn, byTable] = [COLUMN_FORM_OF.get(learned.type), TABLE_FORM_OF.get(learned.type)];
  const own = contextOf(learned, context);
  try {
    const input = inputOf(learned, table);
    if (byTable) return placeTableOutputs(byTable, learned, byTable.apply(learned.state, input), table);
    if (!byColumn) throw new Error(`This release of mlpipe has no built-in step named ${learned.type}.`);
    return placeColumns(byColumn, learned, input.columns, table, (state, column) =>
      applyToColumn(byColumn, state, column, own),
    );
  } catch (error) {
    throw blameStep(error, learned);
  }
}

/** Puts the step's name before its warnings. */
export function contextOf<Context extends ApplyContext>(step: StepSpec | FittedStep, context: Context): Context {
  return { ...context, warn: (message: string) => context.warn(`${stepLabel(step)}: ${message}`) };
}

export function inputOf({ inputs }: FittedStep, table: Table): Table {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  const columns = inputs.map((name) => {
    const column = byName.get(name);
    if (!column) throw new InputError(`The data has no column ${quote(name)}, which it had in training; add it.`);
    return column;
  });
  return { rows: table.rows, columns };
}

export type Transform = (state: unknown, column: Column) => readonly Cells[];

export function placeColumns(
  { traits = {} }: ColumnForm,
  learned: FittedStep,
  columns: readonly Column[],
  table: Table,
  transform: Transform,
): Table {
  const fitted = learned.columns ?? [];
  const keepsInputs = learned.suffix !== undefined;
  checkWidth(table, fitted, keepsInputs, traits);
  const outputsOf = new Map<string, Column[]>();
  fitted.forEach(({ input, type, outputs, state }, i) => {
    const column = columns[i];
    if (column.type !== type && !(isCoded(column) && (type === 'categorical' || type === 'text'))) {
      throw new InputError(
        `Column ${quote(input)} was ${type} in training but is ${column.type} here; set its type in data.types.`,
      );
    }
    const made = transform(state, column).map((cells, k) => named(cells, outputs[k]));
    outputsOf.set(input, made);
  });
  return placeOutputs(table, outputsOf, keepsInputs);
}

/** A sparse column stays sparse through a step that rescales: only its listed values and its fill are mapped. */
export function applyToColumn(
  form: ColumnForm,
  state: unknown,
  column: Column,
  context: ApplyContext,
): readonly Cells[] {
  if (isCoded(column) || !column.sparse || !form.traits?.rescales) return form.apply(state, column, context);
  const { sparse, name } = column;
  const listed = concatenate([sparse.values, Float64Array.of(sparse.fill)]);
  const [{ values }] = form.apply(state, { name, type: 'numeric', values: listed }, context) as NumberColumn[];
  return [sparseCells({ ...sparse, values: values.subarray(0, -1), fill: values.at(-1)! })];
}

/** A table step's outputs stand together, where its last input stood. */
export function placeTableOutputs(
  { traits }: Pick<TableForm, 'traits'>,
  learned: FittedStep,
  made: Table,
  table: Table,
): Table {
  const { inputs, outputs } = learned;
  const renamed = made.columns.map((column, k) => named(column, outputs[k]));
  const keepsInputs = learned.suffix !== undefined || traits?.keepsInputs;
  // Inputs that stay make way only for an output of the same name.
  const replaced = keepsInputs ? inputs.filter((name) => outputs.includes(name)) : inputs;
  if (replaced.length === 0) return placeOutputs(table, new Map([[inputs.at(-1)!, renamed]]), true);
  const outputsOf = new Map(replaced.map((name, i) => [name, i === replaced.length - 1 ? renamed : []]));
  return placeOutputs(table, outputsOf, false);
}
