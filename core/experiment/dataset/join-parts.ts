import { indexRange } from '../../foundation/numeric/random';
import { concatenate } from '../../foundation/numeric/vectors';
import { orderedSplit } from '../../learn/evaluation/splits';
import { concatenateRows } from '../../learn/evaluation/strata';
import { stackColumns } from '../../table/stack';
import { asCoded, findColumn, isMissing, takeColumn, takeIntegers, type Column } from '../../table/table';
import { orderColumnsOf, type SplitSpec } from '../pipeline/validation-spec';
import { takePart, type DatasetPart } from './part';
import { timesOf } from './times';

/**
 * The training file's rows followed by the test file's. A test file need not have the column that groups or orders
 * the rows. Its rows are then new groups, and the latest.
 */
export function joinParts(first: DatasetPart, second: DatasetPart, { group, order }: SplitSpec): DatasetPart {
  const join = (a: Column, b: Column): Column => stackColumns(takeColumn(a, first.rows), takeColumn(b, second.rows));
  const rows = indexRange(first.rows.length + second.rows.length);
  const joinedColumn = (name: string): Column | undefined => {
    const other = findColumn(second.source.table, name);
    if (!other || second.rows.some((row) => isMissing(other, row))) return undefined;
    return join(findColumn(first.source.table, name)!, other);
  };
  const newGroups = (known: Int32Array): Int32Array => {
    const next = known.reduce((last, code) => Math.max(last, code)) + 1;
    return concatenateRows([known, second.rows.map((_, at) => next + at)]);
  };
  const grouping = group === undefined ? undefined : joinedColumn(group);
  const ordering = orderColumnsOf({ order }).map(joinedColumn);
  const times = first.times && timesOf(ordering.every((column) => column !== undefined) ? ordering : [], rows);
  const joined: DatasetPart = {
    rows,
    y: concatenate([first.y, second.y]),
    weights: first.weights && concatenate([first.weights, second.weights!]),
    groups: first.groups && (grouping ? asCoded(grouping).codes : newGroups(first.groups)),
    times,
    features: {
      rows: rows.length,
      columns: first.features.columns.map((column, at) => join(column, second.features.columns[at])),
    },
    source: {
      ...first.source,
      lines: concatenateRows([first, second].map((part) => takeIntegers(part.source.lines, part.rows))),
    },
  };
  return times ? takePart(joined, orderedSplit(times, { train: rows.length, test: 0 }).train) : joined;
}
