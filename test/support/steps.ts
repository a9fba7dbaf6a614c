import * as z from 'zod';
import type { StepContext } from '../../core/learn/steps/context';
import { cellText, codedColumn, type Column, isCoded, type Table } from '../../core/table/table';
import { ONE_THREAD } from '../../core/foundation/threads/job';
import { findEstimator } from '../../core/learn/models/estimators';
import { applySteps, fitSteps } from '../../core/learn/steps/chain';
import { stepOfType } from '../../core/learn/steps/registry';
import type { LabelledTable, StepDeclaration, StepSpec } from '../../core/learn/steps/step';

export type RawStep = Omit<StepSpec, 'params' | 'setting'> & { params?: Record<string, unknown> };
type Cell = number | string | null;

function filledIn(declared: Pick<StepDeclaration, 'params'>, given = {}) {
  const params = z.strictObject(declared.params()).parse(given);
  const { type, params: own } = (params.estimator ?? {}) as RawStep;
  const model = findEstimator(type);
  return model ? { ...params, estimator: { type, params: filledIn(model, own) } } : params;
}

/** Validates steps as typed in a pipeline file and fills in the defaults. */
export function stepSpecs(steps: readonly RawStep[]): StepSpec[] {
  return steps.map((step, index) => ({
    ...step,
    params: filledIn(stepOfType(step.type), step.params),
    setting: ['steps', index],
  }));
}

/** Dates are given as text, in UTC. Without a type, a column that holds any text is categorical. */
export function columnOf(name: string, cells: readonly Cell[], type?: Column['type']): Column {
  type ??= cells.some((cell) => typeof cell === 'string') ? 'categorical' : 'numeric';
  if (type === 'categorical' || type === 'text') return codedColumn(name, cells as (string | null)[], type);
  const read = (cell: Cell) => (typeof cell === 'string' ? Date.parse(`${cell}Z`) : (cell ?? NaN));
  return { name, type, values: Float64Array.from(cells, read) };
}

export function cellsOf(column: Column): Cell[] {
  if (isCoded(column)) return Array.from(column.codes, (_, row) => cellText(column, row));
  return Array.from(column.values, (value) => (Number.isNaN(value) ? null : value));
}

export function tableOf(source: Record<string, readonly Cell[]> | readonly Column[]): Table {
  const columns = Array.isArray(source) ? source : Object.entries(source).map(([name, cells]) => columnOf(name, cells));
  return { rows: cellsOf(columns[0]).length, columns };
}

export const namesOf = (table: Table) => table.columns.map((column) => column.name);
export const contentsOf = (table: Table) => Object.fromEntries(table.columns.map((c) => [c.name, cellsOf(c)]));

/** Fits steps on a table, which is given a regression target of zeros unless it has one. */
export async function fitChain(
  steps: readonly RawStep[],
  input: Table | LabelledTable,
  own: Partial<StepContext> = {},
) {
  const warnings: string[] = [];
  const context = { folder: '.', trusted: true, threads: ONE_THREAD, warn: (m: string) => warnings.push(m), ...own };
  const labelled = 'table' in input ? input : { table: input, y: new Float64Array(input.rows), classes: [] };
  const chain = await fitSteps(stepSpecs(steps), labelled, context);
  return { ...chain, warnings, context, apply: (table: Table) => applySteps(chain.fitted, table, context) };
}
