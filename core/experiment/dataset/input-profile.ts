import { mean, standardDeviation } from '../../foundation/numeric/summary';
import { countCodes } from '../../learn/evaluation/strata';
import { isCoded, isMissing, takeIntegers, takeNumbers, type Column } from '../../table/table';
import type { InputColumn } from '../record/run';
import type { DatasetPart } from './part';
import { everyNth } from './sample-rows';

/** Gives a share of gaps to about two points, where a warning needs a change of 25. */
const SAMPLE_ROWS = 2000;

/** The profile of each feature in these rows. */
export function profileInputs({ features, rows }: Pick<DatasetPart, 'features' | 'rows'>): InputColumn[] {
  // In the file's order, which reads each column from front to back.
  const ascending = rows.toSorted();
  return features.columns.map((column) => profileInput(column, ascending));
}

export function profileInput(column: Column, rows: Int32Array): InputColumn {
  const { name, type } = column;
  const some = takeIntegers(rows, everyNth(rows.length, SAMPLE_ROWS));
  const gaps = some.filter((row) => isMissing(column, row)).length / some.length;
  if (type === 'text') return { name, type, gaps };
  if (isCoded(column)) {
    const present = takeIntegers(column.codes, rows).filter((code) => code >= 0);
    const counts = countCodes(present, column.levels.length);
    return { name, type, levels: column.levels.filter((_, code) => counts[code] > 0), gaps };
  }
  const sizes = type === 'numeric' ? takeNumbers(column.values, some).filter(Boolean) : new Float64Array(0);
  const logs = sizes.map((value) => Math.log(Math.abs(value)));
  const magnitude = logs.length > 1 && { mean: mean(logs), std: standardDeviation(logs) };
  return { name, type, ...rangeAndMoments(column.values, rows), gaps, ...(magnitude && { magnitude }) };
}

/** One pass over every row. Sums are taken from the first value, or those of dates would lose their digits. */
function rangeAndMoments(values: Float64Array, rows: Int32Array): Pick<InputColumn, 'min' | 'max' | 'mean' | 'std'> {
  let [min, max, origin, count, total, squares] = [Infinity, -Infinity, 0, 0, 0, 0];
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    if (Number.isNaN(value)) continue;
    if (count++ === 0) origin = value;
    if (value < min) min = value;
    if (value > max) max = value;
    total += value - origin;
    squares += (value - origin) * (value - origin);
  }
  if (count === 0) return {};
  const offset = total / count;
  return { min, max, mean: origin + offset, std: Math.sqrt(Math.max(0, squares / count - offset * offset)) };
}
