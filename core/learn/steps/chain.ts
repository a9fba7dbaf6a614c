import { quote } from '../../foundation/base/text';
import { extentOfValues, outsideSizes } from '../../foundation/numeric/magnitude';
import { type Column, isCoded, named, type Table } from '../../table/table';
import { applyStep, applyToColumn, contextOf, inputOf, placeColumns, placeTableOutputs, type Transform } from './apply';
import type { StepContext } from './context';
import { blameStep, columnsError, paramError, stepLabel } from './errors';
import { nameOutputs } from './outputs';
import { stepOfType, traitsOfStep } from './registry';
import { asRule, type Fate, isNameList, selectColumns } from './selection';
import type { ColumnStep, FittedColumn, FittedStep, LabelledTable, StepSpec, TableStep } from './step';
import { timeLimit } from './time-limit';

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
    const own = contextOf(spec, { ...context, timeLimit });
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

/** `applyStep` for each in turn, and the user's own code too. */
export async function applySteps(fitted: readonly FittedStep[], table: Table, context: StepContext): Promise<Table> {
  let output = table;
  for (const learned of fitted) {
    output = runsUserCode(learned)
      ? await applyUserCode(learned, output, context)
      : applyStep(learned, output, { ...context, timeLimit });
  }
  return output;
}

export const runsUserCode = (learned: FittedStep): boolean =>
  learned.inputs.length > 0 && traitsOfStep(learned).runsUserCode === true;

async function applyUserCode(learned: FittedStep, table: Table, context: StepContext): Promise<Table> {
  const step = stepOfType(learned.type) as TableStep;
  try {
    return placeTableOutputs(step, learned, await step.apply(learned.state, inputOf(learned, table), context), table);
  } catch (error) {
    throw blameStep(error, learned);
  }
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
  return { learned, table: placeColumns(step, learned, columns, table, transform) };
}

/** A copy of a sparse column, so that the dense values which a step reads from it are not kept. */
const forOneUse = (column: Column): Column => (!isCoded(column) && column.sparse ? named(column, column.name) : column);

async function fitTableStep(
  step: TableStep,
  spec: StepSpec,
  columns: Column[],
  input: LabelledTable,
  context: StepContext,
) {
  const { table } = input;
  const head = heading(spec, columns);
  const taken = { rows: table.rows, columns };
  const { state, output: ownOutput } = await step.fit(spec.params, { ...input, table: taken }, context);
  const output = ownOutput ?? (await step.apply(state, taken, context));
  const proposed = output.columns.map((column) => column.name);
  const replaced = head.inputs.filter(
    (name) => !step.traits?.keepsInputs || (step.userNamesOutputs && proposed.includes(name)),
  );
  const [outputs] = nameOutputs(table, replaced, [proposed], spec.suffix, step.userNamesOutputs ?? false);
  const learned = { ...head, outputs, state };
  return { learned, table: placeTableOutputs(step, learned, output, table) };
}
