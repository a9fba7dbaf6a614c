import type { JsonPath } from '../../foundation/base/errors';
import type { TableFormat } from '../../table/source';
import { isCoded, type Column, type Table } from '../../table/table';
import { unknownName } from '../pipeline/explain';
import type { Mistake, Pipeline } from '../pipeline/pipeline';
import { orderColumnsOf } from '../pipeline/validation-spec';
import { traitsOfStep } from '../../learn/steps/registry';

/** Columns that `data` and `split` name but the table lacks. */
export function findUnknownColumns({ data, split }: Pipeline, table: Table): Mistake[] {
  const mentions: [name: string | undefined, setting: JsonPath][] = [
    [data.target, ['data', 'target']],
    [data.id, ['data', 'id']],
    [data.weight, ['data', 'weight']],
    ...data.drop.map((name, index): [string, JsonPath] => [name, ['data', 'drop', index]]),
    ...data.filter.map(({ column }, index): [string, JsonPath] => [column, ['data', 'filter', index, 'column']]),
    ...data.types.map(([name]): [string, JsonPath] => [name, ['data', 'types', name]]),
    ...Object.keys(data.missing ?? {}).map((name): [string, JsonPath] => [name, ['data', 'missing', name]]),
    ...(data.merge_spellings ?? []).map((name, index): [string, JsonPath] => [
      name,
      ['data', 'merge_spellings', index],
    ]),
    [split.group, ['split', 'group']],
    [split.entity, ['split', 'entity']],
    ...orderColumnsOf(split).map((name, index): [string, JsonPath] => [
      name,
      Array.isArray(split.order) ? ['split', 'order', index] : ['split', 'order'],
    ]),
  ];
  const names = table.columns.map((column) => column.name);
  const known = new Set(names);
  return mentions.flatMap(([name, setting]) =>
    name === undefined || known.has(name)
      ? []
      : [unknownName('The data has no column', name, names, setting, setting[2] === name)],
  );
}

/** Why a column other than the target is not a feature; undefined if it is one. */
export function reasonToLeaveOut(column: Column, pipeline: Pipeline, format: TableFormat): string | undefined {
  const { data, split } = pipeline;
  const { name } = column;
  if (name === data.id) return 'names rows and does not describe them';
  if (name === data.weight) return 'says how much each row counts';
  if (data.drop.includes(name)) return 'is listed under "drop"';
  // As in pandas, an index is no feature unless it is asked for.
  const isIndex = format.kind && format.index?.includes(name) && !data.types.some(([typed]) => typed === name);
  if (name !== split.group && name !== split.order && !isIndex) return undefined;

  const steps = [...pipeline.steps, ...pipeline.models.flatMap((model) => model.steps)];
  if (steps.some(({ columns }) => Array.isArray(columns) && columns.includes(name))) return undefined;
  if (name === split.group) return 'groups the rows, so the values in the test rows are never seen in training';
  if (isIndex) return 'is the table’s index, which is a feature only if data.types lists it';
  const isUsable = column.type === 'date' ? steps.some((step) => traitsOfStep(step).expandsDates) : !isCoded(column);
  return isUsable ? undefined : 'orders the rows';
}
