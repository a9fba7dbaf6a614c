import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import type { SourceTable } from '../../table/source';
import { findColumn, takeNumbers } from '../../table/table';

/** The weights of some rows, checked; undefined when the pipeline names no column of them. */
export function weightsOf(source: SourceTable, name: string | undefined, rows: Int32Array): Float64Array | undefined {
  if (name === undefined) return undefined;
  const column = findColumn(source.table, name)!;
  const refuse = (reason: string): InputError => new InputError(reason, undefined, ['data', 'weight']);
  if (column.type !== 'numeric')
    throw refuse(`Weights must be numbers, but ${quote(name)} is ${column.type}; choose another column.`);
  const faulty = rows.toSorted().find((row) => !(column.values[row] >= 0 && column.values[row] < Infinity));
  if (faulty !== undefined) {
    const value = column.values[faulty];
    throw new InputError(
      `The weight ${quote(name)} is ${Number.isNaN(value) ? 'empty' : value} here; give a number of 0 or more, or leave the row out with data.filter.`,
      { file: source.path, line: source.lines[faulty] },
    );
  }
  const weights = takeNumbers(column.values, rows);
  if (rows.length === 0 || weights.some((weight) => weight > 0)) return weights;
  throw refuse(`Every training row, or every test row, has a ${quote(name)} of 0; choose another column or split.`);
}
