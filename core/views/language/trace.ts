import { NO_CODE, stepContext } from '../../learn/steps/context';
import { isCoded, type Column, type Table } from '../../table/table';
import { ONE_THREAD } from '../../foundation/threads/job';
import { fitSteps } from '../../learn/steps/chain';
import { stepOfType, traitsOfStep } from '../../learn/steps/registry';
import { asRule, isNameList, selectColumns, termsOf } from '../../learn/steps/selection';
import type { ColumnSelector, ColumnStep, FittedStep, LabelledTable, StepSpec } from '../../learn/steps/step';
import { ignoreMistake } from '../../foundation/base/errors';
import type { PartialStep } from './partial-pipeline';
import { type Sample } from './sample';

/** Encoding a column of names would otherwise fill memory between two keystrokes. */
const MOST_CELLS = 8_000_000;
/** 256 MB of numbers, after which the fitted steps are forgotten. */
const MOST_REMEMBERED_CELLS = 4 * MOST_CELLS;

interface TraceEntry {
  /** The input again, when the step was not fitted. */
  readonly output: Table;
  readonly fitted?: FittedStep;
  /** Why what follows cannot be known. A sampler is skipped too, but changes no column. */
  readonly obstacle?: 'mistake' | 'custom' | 'wide' | 'slow';
  /** The number of columns that it gives, when that is known. */
  readonly width?: number;
}

/** One step as fitted on the sample. */
export interface TracedStep extends TraceEntry {
  readonly step: PartialStep;
  readonly input: Table;
  /** False after an obstacle, when the columns are only a guess. */
  readonly certain: boolean;
}

const isSparse = (column: Column) => !isCoded(column) && column.sparse !== undefined;

const CONTEXT = stepContext(NO_CODE, ONE_THREAD);

const memories = new WeakMap<Sample, { outcomes: Map<string, TraceEntry>; cells: number }>();

/** Follows the columns through the steps. It goes on past a mistake, and never runs the user's own code. */
export async function traceSteps(sample: Sample, steps: readonly PartialStep[]): Promise<TracedStep[]> {
  let memory = memories.get(sample);
  if (!memory || memory.cells > MOST_REMEMBERED_CELLS)
    memories.set(sample, (memory = { outcomes: new Map(), cells: 0 }));
  const stages: TracedStep[] = [];
  let key = '';
  for (const step of steps) {
    const input = stages.at(-1)?.output ?? sample.start.table;
    const certain = stages.every(({ obstacle }) => !obstacle);
    key += JSON.stringify({ ...step.spec, setting: undefined, name: undefined });
    let outcome = memory.outcomes.get(key);
    if (!outcome) {
      outcome = await fitStep(step.spec, { ...sample.start, table: input }).catch(ignoreMistake);
      memory.outcomes.set(key, (outcome ??= { output: input, obstacle: 'mistake' }));
      const made = new Set(outcome.fitted?.outputs);
      memory.cells +=
        input.rows * outcome.output.columns.filter((column) => made.has(column.name) && !isSparse(column)).length;
    }
    stages.push({ ...outcome, step, input, certain, width: certain ? outcome.width : undefined });
  }
  return stages;
}

/** The columns that a stage transformed, each with what it became. Those that it dropped or left alone are not listed. */
export function changesOf({ input, output, fitted }: TracedStep): { before: Column; after: Column[] }[] {
  const [inputs, outputs] = [input, output].map(
    ({ columns }) => new Map(columns.map((column) => [column.name, column])),
  );
  const cellsOf = (column: Column) => (isCoded(column) ? column.codes : (column.sparse ?? column.values));
  return (fitted?.columns ?? []).flatMap((learned) => {
    const before = inputs.get(learned.input)!;
    const after = learned.outputs.map((name) => outputs.get(name)!);
    return after.some((column) => column.name !== before.name || cellsOf(column) !== cellsOf(before))
      ? [{ before, after }]
      : [];
  });
}

async function fitStep(written: StepSpec | undefined, input: LabelledTable): Promise<TraceEntry | undefined> {
  if (!written) return undefined;
  const { table } = input;
  const step = stepOfType(written.type);
  if (step.kind === 'sampler') return { output: table, width: table.columns.length };
  if (traitsOfStep(step).runsUserCode) return { output: table, obstacle: 'custom' };
  // It fits a model, or dozens, to choose among its columns.
  if ('estimator' in written.params) return { output: table, obstacle: 'slow' };

  const spec = { ...written, columns: withoutAbsent(written.columns, table) };
  const mayWiden = step.kind === 'column' && step.outputs && !step.traits?.readsText;
  const width = mayWiden ? widthAfter(step, spec, input) : table.columns.length;
  if ((width - table.columns.filter(isSparse).length) * table.rows > MOST_CELLS)
    return { output: table, obstacle: 'wide', width };
  const { fitted, output } = await fitSteps([spec], input, CONTEXT);
  return { output: output.table, fitted: fitted[0], width: output.table.columns.length };
}

/** A name may be half typed, or belong to a category that the sample lacks. */
function withoutAbsent(selector: ColumnSelector | undefined, table: Table): ColumnSelector {
  const names = new Set(table.columns.map(({ name }) => name));
  if (isNameList(selector)) return selector.filter((name) => names.has(name) || termsOf(name, table.columns).length);
  const rule = asRule(selector);
  return { ...rule, except: rule.except?.filter((name) => names.has(name)) };
}

/** Counts a step's outputs without making them. */
function widthAfter(step: ColumnStep, spec: StepSpec, target: LabelledTable): number {
  const { table } = target;
  const columns = selectColumns(step, spec, table.columns);
  const names = columns.map(({ name }) => name);
  if (step.checkColumns?.(spec.params, names)) return table.columns.length;
  return columns.reduce((width, column, position) => {
    const state = step.fit(spec.params, column, { ...CONTEXT, position, target });
    return width + step.outputs!(state, column.name).length - Number(spec.suffix === undefined);
  }, table.columns.length);
}
