import { isCoded, type CodedColumn, type Column, type NumberColumn } from '../data/table';
import { boxesByGroup, type Box } from './box';
import { commonestLevels, labelOf } from './distribution';
import { binFinder, histogramOf, type Histogram } from './histogram';

export const MOST_CLASSES = 100;
const MOST_LEVELS = 12;
const MOST_RANGES = 10;
/** As many as there are series colours that can be told apart. */
const MOST_STACKED_CLASSES = 7;

interface Grouped {
  /** Groups that are not shown because they are among the smallest. */
  readonly omitted: number;
}

/** How a column goes with the target. Rows that lack either are not counted. */
export type Relation =
  | (Grouped & {
      /** A numeric column in each class, or a numeric target in each category. */
      readonly kind: 'column-by-class' | 'target-by-level';
      readonly labels: readonly string[];
      readonly boxes: readonly (Box | undefined)[];
    })
  | (Pick<Histogram, 'edges' | 'scale'> & {
      readonly kind: 'target-by-range';
      readonly boxes: readonly (Box | undefined)[];
    })
  | (Grouped & {
      readonly kind: 'classes-by-level';
      readonly labels: readonly string[];
      readonly classes: readonly string[];
      /** Level by class. The extra last count of each level is for the classes that are not listed. */
      readonly counts: readonly (readonly number[])[];
    });

/** `target` is coded for classification and numeric for regression. */
export function relationOf(column: Column, target: Column): Relation {
  if (isCoded(target)) {
    if (isCoded(column)) return classesByLevel(column, target);
    return { kind: 'column-by-class', ...boxesByLevel(column, target, MOST_CLASSES) };
  }
  if (isCoded(column)) return { kind: 'target-by-level', ...boxesByLevel(target, column, MOST_LEVELS) };
  return targetByRange(column, target);
}

/** Numbers the commonest levels in the labels' order. Rows of other levels, and missing ones, get -1. */
function groupByLevel(column: CodedColumn, most: number): Grouped & { labels: string[]; groups: Int32Array } {
  const { codes, distinct } = commonestLevels(column, most);
  codes.sort((a, b) => a - b);
  const groupOf = new Int32Array(column.levels.length).fill(-1);
  codes.forEach((code, group) => (groupOf[code] = group));
  const groups = new Int32Array(column.codes.length);
  for (let row = 0; row < groups.length; row++) groups[row] = column.codes[row] < 0 ? -1 : groupOf[column.codes[row]];
  return { labels: codes.map((code) => labelOf(column, code)), groups, omitted: distinct - codes.length };
}

function boxesByLevel(measured: NumberColumn, by: CodedColumn, most: number) {
  const { labels, groups, omitted } = groupByLevel(by, most);
  return { labels, boxes: boxesByGroup(measured.values, groups, labels.length), omitted };
}

function classesByLevel(column: CodedColumn, target: CodedColumn): Relation {
  const { labels, groups, omitted } = groupByLevel(column, MOST_LEVELS);
  const classes = groupByLevel(target, MOST_STACKED_CLASSES);
  const rest = classes.labels.length;
  const counts = labels.map(() => new Array<number>(rest + 1).fill(0));
  for (let row = 0; row < groups.length; row++) {
    if (groups[row] >= 0 && target.codes[row] >= 0)
      counts[groups[row]][classes.groups[row] < 0 ? rest : classes.groups[row]]++;
  }
  return { kind: 'classes-by-level', labels, classes: classes.labels, counts, omitted };
}

function targetByRange(column: NumberColumn, target: NumberColumn): Relation {
  const { edges, scale, counts } = histogramOf(column, MOST_RANGES);
  const binOf = binFinder(edges);
  const groups = new Int32Array(column.values.length);
  for (let row = 0; row < groups.length; row++) {
    groups[row] = Number.isFinite(column.values[row]) ? binOf(column.values[row]) : -1;
  }
  return { kind: 'target-by-range', edges, scale, boxes: boxesByGroup(target.values, groups, counts.length) };
}
