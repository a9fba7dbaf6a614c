import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { extentOfValues, outsideSizes } from '../../foundation/numeric/magnitude';
import { type Column, isCoded, type Table, named, type NumberColumn } from '../../table/table';
import type { StepContext } from './context';
import { blameStep, columnsError, paramError, stepLabel } from './errors';
import { keepsItsInputs } from './origins';
import { checkWidth, nameOutputs, placeOutputs } from './outputs';
import { stepOfType, traitsOfStep } from './registry';
import { asRule, type Fate, isNameList, selectColumns } from './selection';
import type { ColumnStep, FittedColumn, FittedStep, LabelledTable, StepSpec, TableStep, Cells } from './step';
import { sparseCells } from '../../table/sparse';
import { concatenate } from '../../foundation/numeric/vectors';

export type { FittedStep };

export interface FittedChain {
  readonly fitted: FittedStep[];
  readonly output: LabelledTable;
  /** Whether a sampler changed the rows, so that `output` no longer lines up with the input. */
  readonly resampled: boolean;
  /** Whether `output` differs from what `applySteps` makes of the same rows, as `fit_transform` may from `transform`. */
  readonly crossFitted: boolean;
}

/** An earlier step and the columns that it took, without their cells. */
interface Past {
  readonly spec: StepSpec;
  readonly inputs: readonly { readonly name: string; readonly levels: readonly string[] }[];
  /** The texts in which a vectorizer found nothing. */
  readonly gaveNoTerms: readonly string[];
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
        warnOfSizes(spec, output.table.columns, own);
        const sampled = step.resample(spec.params, output, own);
        resampled ||= sampled !== output;
        output = sampled;
        fitted.push(heading(spec, []));
        continue;
      }
      const columns = selectColumns(step, spec, output.table.columns, (name) => fateOf(name, history));
      if (columns.length === 0) {
        const pattern = isNameList(spec.columns) ? undefined : asRule(spec.columns).pattern;
        if (pattern !== undefined) own.warn(`No column that it can take matches ${quote(pattern)}, so it did nothing.`);
        fitted.push(heading(spec, []));
        continue;
      }
      warnOfSizes(spec, columns, own);
      const result =
        step.kind === 'column'
          ? fitColumnStep(step, spec, columns, output, own)
          : await fitTableStep(step, spec, columns, output, own);
      fitted.push(result.learned);
      history.push(pastOf(spec, columns, result.learned));
      output = { ...output, table: result.table };
    } catch (error) {
      throw blameStep(error, spec, resampled);
    }
  }
  const crossFitted = fitted.some((step) => step.inputs.length > 0 && traitsOfStep(step).crossFits);
  return { fitted, output, resampled, crossFitted };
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
          ? placeColumns(learned, columns, output, (state, column) => applyToColumn(step, state, column, own))
          : placeTable(learned, await step.apply(learned.state, { rows: output.rows, columns }, own), output);
    } catch (error) {
      throw blameStep(error, learned);
    }
  }
  return output;
}

function warnOfSizes(spec: StepSpec, columns: readonly Column[], { warn }: StepContext): void {
  const { sizes } = traitsOfStep(spec);
  if (!sizes) return;
  for (const column of columns) {
    if (isCoded(column)) continue;
    const problem = outsideSizes(extentOfValues((column.sparse ?? column).values, column.sparse?.fill), sizes);
    if (problem)
      return warn(
        `Column ${quote(column.name)} holds numbers too ${problem} for it; add a StandardScaler step before it.`,
      );
  }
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

function pastOf(spec: StepSpec, columns: readonly Column[], learned: FittedStep): Past {
  const texts = traitsOfStep(spec).readsText ? learned.columns! : [];
  return {
    spec,
    inputs: columns.map((column) => ({ name: column.name, levels: isCoded(column) ? column.levels : [] })),
    gaveNoTerms: texts.filter(({ outputs }) => outputs.length === 0).map(({ input }) => input),
  };
}

function fateOf(name: string, history: readonly Past[]): Fate {
  const reader = history.find(({ gaveNoTerms }) => gaveNoTerms.includes(name));
  if (reader) return { step: stepLabel(reader.spec), occasional: true, hadNoTerms: true };
  for (const { spec, inputs } of history.toReversed()) {
    const step = stepOfType(spec.type);
    const occasional =
      step.kind !== 'sampler' &&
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

function fitColumnStep(
  step: ColumnStep,
  spec: StepSpec,
  columns: Column[],
  target: LabelledTable,
  context: StepContext,
) {
  const { table } = target;
  const head = heading(spec, columns);
  const problem = step.checkColumns?.(spec.params, head.inputs);
  if (problem) throw paramError(problem.param, problem.message);
  const states = columns.map((column, position) =>
    step.fit(spec.params, forOneUse(column), { ...context, position, target }),
  );
  const proposed = head.inputs.map((name, i) => step.outputs?.(states[i], name) ?? [name]);
  const names = nameOutputs(table, head.inputs, proposed, spec.suffix, step.userNamesOutputs ?? false);
  const fitted = columns.map(({ name, type }, i): FittedColumn => ({
    input: name,
    type,
    outputs: names[i],
    state: states[i],
  }));
  const learned = { ...head, outputs: names.flat(), columns: fitted };
  const transform: Transform = (state, column) =>
    step.crossFit?.(spec.params, column, target) ?? applyToColumn(step, state, column, context);
  return { learned, table: placeColumns(learned, columns, table, transform) };
}

type Transform = (state: unknown, column: Column) => readonly Cells[];

function placeColumns(learned: FittedStep, columns: Column[], table: Table, transform: Transform): Table {
  const fitted = learned.columns ?? [];
  const keepsInputs = learned.suffix !== undefined;
  checkWidth(table, fitted, keepsInputs, traitsOfStep(learned));
  const outputsOf = new Map<string, Column[]>();
  fitted.forEach(({ input, type, outputs, state }, i) => {
    const column = columns[i];
    if (column.type !== type && !(isCoded(column) && (type === 'categorical' || type === 'text'))) {
      throw new InputError(
        `Column ${quote(input)} was ${type} in training but is ${column.type} here; set its type in data.types.`,
      );
    }
    const made = transform(state, column);
    outputsOf.set(
      input,
      made.map((cells, k) => named(cells, outputs[k])),
    );
  });
  return placeOutputs(table, outputsOf, keepsInputs);
}

/** A copy of a sparse column, so that the dense values which a step reads from it are not kept. */
const forOneUse = (column: Column): Column => (!isCoded(column) && column.sparse ? named(column, column.name) : column);

function applyToColumn(step: ColumnStep, state: unknown, column: Column, context: StepContext): readonly Cells[] {
  if (isCoded(column) || !column.sparse || !step.traits?.rescales) return step.apply(state, column, context);
  const { sparse, name } = column;
  const listed = concatenate([sparse.values, Float64Array.of(sparse.fill)]);
  const [{ values }] = step.apply(state, { name, type: 'numeric', values: listed }, context) as NumberColumn[];
  return [sparseCells({ ...sparse, values: values.subarray(0, -1), fill: values.at(-1)! })];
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
  const replaced = head.inputs.filter(
    (name) => !step.traits?.keepsInputs || (step.userNamesOutputs && proposed.includes(name)),
  );
  const [outputs] = nameOutputs(table, replaced, [proposed], spec.suffix, step.userNamesOutputs ?? false);
  const learned = { ...head, outputs, state };
  return { learned, table: placeTable(learned, output, table) };
}

/** A table step's outputs stand together, where its last input stood. */
function placeTable(learned: FittedStep, made: Table, table: Table): Table {
  const { inputs, outputs } = learned;
  const renamed = made.columns.map((column, k) => named(column, outputs[k]));
  const keepsInputs = keepsItsInputs(learned);
  // Inputs that stay make way only for an output of the same name.
  const replaced = keepsInputs ? inputs.filter((name) => outputs.includes(name)) : inputs;
  if (replaced.length === 0) return placeOutputs(table, new Map([[inputs.at(-1)!, renamed]]), true);
  return placeOutputs(
    table,
    new Map(replaced.map((name, i) => [name, i === replaced.length - 1 ? renamed : []])),
    false,
  );
}
