import { quantiles } from '../../foundation/numeric/quantiles';
import { profileColumn } from '../../table/profile';
import { commonestLevels, isCoded, type CodedColumn, type Column, type NumberColumn } from '../../table/table';
import { boxesByGroup, type Box } from './box';
import { labelOf } from './distribution';
import { binFinder, histogramOf, type Histogram } from './histogram';
import { finiteValues } from './spread';

/** A numeric target with more different values than this is not offered as classes, since each class gets a box. */
export const MOST_CLASSES = 100;
/** As many boxes or bars as an axis has room to label. */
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
  const { codes } = commonestLevels(column, most);
  codes.sort((a, b) => a - b);
  const groupOf = new Int32Array(column.levels.length).fill(-1);
  codes.forEach((code, group) => (groupOf[code] = group));
  const groups = new Int32Array(column.codes.length);
  for (let row = 0; row < groups.length; row++) groups[row] = column.codes[row] < 0 ? -1 : groupOf[column.codes[row]];
  return {
    labels: codes.map((code) => labelOf(column, code)),
    groups,
    omitted: profileColumn(column).distinct - codes.length,
  };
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
  const { edges: even, scale } = histogramOf(column, MOST_RANGES);
  const edges = (scale === 'number' && decileEdges(column, even)) || even;
  const binOf = binFinder(edges);
  const groups = new Int32Array(column.values.length);
  for (let row = 0; row < groups.length; row++) {
    groups[row] = Number.isFinite(column.values[row]) ? binOf(column.values[row]) : -1;
  }
  return {
    kind: 'target-by-range',
    edges,
    scale,
    boxes: boxesByGroup(target.values, groups, Math.max(0, edges.length - 1)),
  };
}

/** Ranges of equal width would put nearly all of a skewed column in the first. Undefined when ties leave too few. */
function decileEdges(column: NumberColumn, even: readonly number[]): number[] | undefined {
  if (even.length < 3) return undefined;
  const shares = Array.from({ length: MOST_RANGES + 1 }, (_, step) => step / MOST_RANGES);
  const deciles = quantiles(finiteValues(column.values), shares);
  // To two digits of the span of the middle ones: round enough to read, and still apart.
  const exponent = Math.floor(Math.log10(deciles.at(-2)! - deciles[1])) - 1;
  if (!(Math.abs(exponent) < 100)) return undefined;
  const rounded = (value: number, round: (scaled: number) => number) =>
    Number(`${round(value / 10 ** exponent)}e${exponent}`);
  const last = deciles.length - 1;
  const edges = [
    ...new Set(
      deciles.map((value, at) => rounded(value, at === 0 ? Math.floor : at === last ? Math.ceil : Math.round)),
    ),
  ];
  return edges.length > MOST_RANGES / 2 && edges.every(Number.isFinite) ? edges : undefined;
}
