import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { type Column, isCoded, type Table } from '../../table/table';
import { blameStep, columnsError, paramError, stepLabel } from './errors';
import { checkWidth, nameOutputs, placeOutputs } from './outputs';
import { stepOfType } from './registry';
import { asRule, type Fate, isNameList, selectColumns } from './selection';
import type { ColumnStep, FittedColumn, FittedStep, LabelledTable, StepContext, StepSpec, TableStep } from './step';

export type { FittedStep };

export interface FittedChain {
  readonly fitted: FittedStep[];
  readonly output: LabelledTable;
  /** Whether a sampler changed the rows, so that `output` no longer lines up with the input. */
  readonly resampled: boolean;
}

/** An earlier step and the columns that it took, without their cells. */
interface Past {
  readonly spec: StepSpec;
  readonly inputs: readonly { readonly name: string; readonly levels: readonly string[] }[];
}

/** Learns each step from the table as the one before left it. */
export async function fitSteps(
  specs: readonly StepSpec[],
  input: LabelledTable,
  context: StepContext,
): Promise<FittedChain> {
  const fitted: FittedStep[] = [];
  const history: Past[] = [];
  let output = input;
  let resampled = false;
  for (const spec of specs) {
    const step = stepOfType(spec.type);
    const own = contextOf(spec, context);
    try {
      const problem = step.check?.(spec.params, input.classes);
      if (problem) throw paramError(problem.param, problem.message);
      if (step.kind === 'sampler') {
        if (spec.columns !== undefined) throw columnsError('It resamples whole rows; remove "columns".');
        const sampled = step.resample(spec.params, output, own);
        resampled ||= sampled !== output;
        output = sampled;
        fitted.push(heading(spec, []));
        continue;
      }
      const columns = selectColumns(step, spec, output.table.columns, (name) => fateOf(name, history));
      history.push({ spec, inputs: columns.map((c) => ({ name: c.name, levels: isCoded(c) ? c.levels : [] })) });
      if (columns.length === 0) {
        const pattern = isNameList(spec.columns) ? undefined : asRule(spec.columns).pattern;
        if (pattern !== undefined) own.warn(`No column that it can take matches ${quote(pattern)}, so it did nothing.`);
        fitted.push(heading(spec, []));
        continue;
      }
      const result =
        step.kind === 'column'
          ? fitColumnStep(step, spec, columns, output.table, own)
          : await fitTableStep(step, spec, columns, output, own);
      fitted.push(result.learned);
      output = { ...output, table: result.table };
    } catch (error) {
      throw blameStep(error, spec, resampled);
    }
  }
  return { fitted, output, resampled };
}

/** Transforms rows that are to be scored. Every row comes out, in its place. */
export async function applySteps(fitted: readonly FittedStep[], table: Table, context: StepContext): Promise<Table> {
  let output = table;
  for (const learned of fitted) {
    const step = stepOfType(learned.type);
    if (step.kind === 'sampler' || learned.inputs.length === 0) continue;
    const own = contextOf(learned, context);
    try {
      const columns = findInputs(learned, output);
      output =
        step.kind === 'column'
          ? applyColumnStep(step, learned, columns, output, own)
          : placeTable(learned, await step.apply(learned.state, { rows: output.rows, columns }, own), output);
    } catch (error) {
      throw blameStep(error, learned);
    }
  }
  return output;
}

function contextOf(step: StepSpec | FittedStep, context: StepContext): StepContext {
  const { folder, trusted, threads } = context;
  return { folder, trusted, threads, warn: (message) => context.warn(`${stepLabel(step)}: ${message}`) };
}

function heading({ type, name, setting, suffix }: StepSpec, columns: readonly Column[]): FittedStep {
  return {
    type,
    ...(name !== undefined && { name }),
    ...(suffix !== undefined && { suffix }),
    setting,
    inputs: columns.map((column) => column.name),
    outputs: [],
  };
}

function fateOf(name: string, history: readonly Past[]): Fate {
  for (const { spec, inputs } of history.toReversed()) {
    const step = stepOfType(spec.type);
    const occasional =
      step.kind === 'column' &&
      inputs.some((input) =>
        step.occasionalOutputs?.(input.name, input.levels).some((output) => output + (spec.suffix ?? '') === name),
      );
    if (occasional || inputs.some((input) => input.name === name)) return { step: stepLabel(spec), occasional };
  }
  return undefined;
}

function findInputs({ inputs }: FittedStep, table: Table): Column[] {
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  return inputs.map((name) => {
    const column = byName.get(name);
    if (!column) throw new InputError(`The data has no column ${quote(name)}, which it had in training; add it.`);
    return column;
  });
}

function fitColumnStep(step: ColumnStep, spec: StepSpec, columns: Column[], table: Table, context: StepContext) {
  const head = heading(spec, columns);
  const problem = step.checkColumns?.(spec.params, head.inputs);
  if (problem) throw paramError(problem.param, problem.message);
  const states = columns.map((column, position) => step.fit(spec.params, column, { ...context, position }));
  const proposed = head.inputs.map((name, i) => step.outputs?.(states[i], name) ?? [name]);
  const names = nameOutputs(table, head.inputs, proposed, spec.suffix, step.userNamesOutputs ?? false);
  const fitted = columns.map(({ name, type }, i): FittedColumn => ({
    input: name,
    type,
    outputs: names[i],
    state: states[i],
  }));
  const learned = { ...head, outputs: names.flat(), columns: fitted };
  return { learned, table: applyColumnStep(step, learned, columns, table, context) };
}

function applyColumnStep(step: ColumnStep, learned: FittedStep, columns: Column[], table: Table, context: StepContext) {
  const fitted = learned.columns ?? [];
  const keepsInputs = learned.suffix !== undefined;
  checkWidth(table, fitted, keepsInputs);
  const outputsOf = new Map<string, Column[]>();
  fitted.forEach(({ input, type, outputs, state }, i) => {
    const column = columns[i];
    if (column.type !== type && !(isCoded(column) && (type === 'categorical' || type === 'text'))) {
      throw new InputError(
        `Column ${quote(input)} was ${type} in training but is ${column.type} here; set its type in data.types.`,
      );
    }
    const made = step.apply(state, column, context);
    outputsOf.set(
      input,
      made.map((cells, k) => ({ ...cells, name: outputs[k] })),
    );
  });
  return placeOutputs(table, outputsOf, keepsInputs);
}

async function fitTableStep(
  step: TableStep,
  spec: StepSpec,
  columns: Column[],
  input: LabelledTable,
  context: StepContext,
) {
  const { table } = input;
  const head = heading(spec, columns);
  const { state, output } = await step.fit(spec.params, { ...input, table: { rows: table.rows, columns } }, context);
  const proposed = output.columns.map((column) => column.name);
  const [outputs] = nameOutputs(table, head.inputs, [proposed], spec.suffix, true);
  const learned = { ...head, outputs, state };
  return { learned, table: placeTable(learned, output, table) };
}

/** A table step's outputs stand together, where its last input stood. */
function placeTable({ inputs, outputs, suffix }: FittedStep, made: Table, table: Table): Table {
  const named = made.columns.map((column, k) => ({ ...column, name: outputs[k] }));
  const outputsOf = new Map(inputs.map((name, i) => [name, i === inputs.length - 1 ? named : []]));
  return placeOutputs(table, outputsOf, suffix !== undefined);
}
