import { InputError, type JsonPath } from '../../foundation/base/errors';
import { compareByCodePoint, quote, suggest } from '../../foundation/base/text';
import { findColumn, isCoded, isMissing, type Column, type Table } from '../../table/table';
import { labelOfBoolean } from '../pipeline/parse';
import type { FilterOp, RowFilter } from '../pipeline/pipeline';

const HOLDS: Record<FilterOp, (order: number) => boolean> = {
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '==': (order) => order === 0,
  '!=': (order) => order !== 0,
};

/** Whether a row meets every condition. As in pandas, a missing cell meets only `!=`. The columns must exist. */
export function rowFilter(table: Table, filters: readonly RowFilter[]): (row: number) => boolean {
  const tests = filters.map((filter, index) =>
    testFor(findColumn(table, filter.column)!, filter, ['data', 'filter', index]),
  );
  return (row) => tests.every((test) => test(row));
}

/** A label that the training table never has is a slip; in new data it is ordinary. */
export function checkFilterLabels(table: Table, filters: readonly RowFilter[]): void {
  filters.forEach(({ column: name, op, value }, index) => {
    const column = findColumn(table, name)!;
    if (op !== '==' || value === null || !isCoded(column) || column.levels.includes(labelOf(value))) return;
    const message = `Column ${quote(name)} never holds ${quote(labelOf(value))}; ${suggest(labelOf(value), column.levels.slice(0, 1000))}`;
    throw new InputError(message, undefined, ['data', 'filter', index, 'value']);
  });
}

function labelOf(value: string | number | boolean): string {
  return typeof value === 'boolean' ? labelOfBoolean(value) : String(value);
}

function testFor(column: Column, { op, value }: RowFilter, setting: JsonPath): (row: number) => boolean {
  const holds = HOLDS[op];
  if (value === null) {
    if (op !== '==' && op !== '!=')
      throw new InputError('A missing cell has no order; compare null with == or !=.', undefined, [...setting, 'op']);
    return (row) => isMissing(column, row) === (op === '==');
  }
  if (isCoded(column)) {
    const passes = column.levels.map((level) =>
      holds(typeof value === 'number' ? Number(level) - value : compareByCodePoint(level, labelOf(value))),
    );
    return (row) => passes[column.codes[row]] ?? op === '!=';
  }
  const bound = column.type === 'date' ? isoTime(value) : value === '' ? NaN : Number(value);
  if (Number.isNaN(bound)) {
    const wanted =
      column.type === 'date'
        ? 'dates; compare it with one written as "2024-12-31"'
        : 'numbers; compare it with a number';
    throw new InputError(`Column ${quote(column.name)} holds ${wanted}.`, undefined, [...setting, 'value']);
  }
  return (row) => holds(column.values[row] - bound);
}

function isoTime(value: string | number | boolean): number {
  const parts = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?))?Z?$/.exec(String(value));
  return parts ? Date.parse(`${parts[1]}T${parts[2] ?? '00:00'}Z`) : NaN;
}
