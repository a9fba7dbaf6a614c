import { isCoded, takeIntegers, takeNumbers, type Column } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import { concatenateRows, countCodes, rowsByCode } from '../../learn/evaluation/strata';
import { indexRange } from '../../foundation/numeric/random';
import { mean, sum, variance } from '../../foundation/numeric/summary';

/** A column that predicts the target almost perfectly by itself. */
export interface Giveaway {
  readonly column: Column;
  /** 0 is guessing and 1 is perfect: balanced accuracy above chance, or the R² of the target's ranks. */
  readonly skill: number;
  /** The best of the other features. */
  readonly runnerUp: { readonly name: string; readonly skill: number };
  /** Sure enough to leave the column out unasked. */
  readonly isCertain: boolean;
}

/** One honest measurement can explain most of a number, so regression needs more before it is suspect. */
const SUSPECT = { classification: 0.88, regression: 0.98 };
const CERTAIN = { classification: 0.96, regression: 0.995 };
/** How far it must be ahead. On an easy data set several columns do well, and none stands out. */
const LEAD = 0.15;
const EXACT = 0.9995;
const SAMPLE_ROWS = 3000;
const LEAST_ROWS = 30;
const LEAST_ROWS_OF_A_CLASS = 5;

interface Sample {
  readonly rows: Int32Array;
  /** Class indexes, or the ranks of a numeric target. */
  readonly y: Float64Array;
  readonly skills: Map<Column, number>;
}

const samples = new WeakMap<Dataset, Sample>();

/** Judges each of `suspects` against the dataset's features, on training rows only. */
export function findGiveaways(dataset: Dataset, suspects: readonly Column[]): Giveaway[] {
  if (!samples.has(dataset)) samples.set(dataset, sampleOf(dataset));
  const sample = samples.get(dataset)!;
  if (sample.rows.length < LEAST_ROWS) return [];
  const { task, classes } = dataset;
  const skillOf = (column: Column): number => {
    if (!sample.skills.has(column)) sample.skills.set(column, soloSkill(column, sample, classes.length));
    return sample.skills.get(column)!;
  };
  /** The target under another name is a giveaway however easy the rest is. */
  const isCopy = (column: Column): boolean =>
    skillOf(column) >= EXACT &&
    (task === 'regression' || rowsByCode(binsOf(column, sample.rows, 1)).length <= classes.length);

  return suspects.flatMap((column) => {
    const skill = skillOf(column);
    const others =
      skill < SUSPECT[task] ? [] : dataset.train.features.columns.filter((other) => other !== column && !isCopy(other));
    if (others.length === 0) return [];
    const best = others.reduce((a, b) => (skillOf(b) > skillOf(a) ? b : a));
    if (!isCopy(column) && skill - skillOf(best) < LEAD) return [];
    return [{ column, skill, runnerUp: { name: best.name, skill: skillOf(best) }, isCertain: skill >= CERTAIN[task] }];
  });
}

export function describeGiveaway({ skill, runnerUp }: Giveaway): string {
  const percent = (share: number): string => `${Math.floor(Math.max(0, share) * 100)}%`;
  return `gives the target away (alone it gets ${percent(skill)} of the way from guessing to perfect, and the next best column ${percent(runnerUp.skill)})`;
}

/** Takes rows class by class, so that a rare class is well represented. */
function sampleOf({ train, classes }: Dataset): Sample {
  const spaced = (rows: Int32Array, most: number): Int32Array =>
    rows.length <= most ? rows : indexRange(most).map((i) => rows[Math.floor((i * rows.length) / most)]);
  const strata = classes.length
    ? rowsByCode(train.y).filter((rows) => rows.length >= LEAST_ROWS_OF_A_CLASS)
    : [indexRange(train.y.length)];
  const positions =
    classes.length && strata.length < 2
      ? new Int32Array()
      : concatenateRows(strata.map((rows) => spaced(rows, Math.max(20, Math.ceil(SAMPLE_ROWS / strata.length)))));
  const y = takeNumbers(train.y, positions);
  const sorted = y.toSorted();
  return {
    rows: takeIntegers(train.rows, positions),
    y: classes.length ? y : y.map((value) => countBelow(sorted, value)),
    skills: new Map(),
  };
}

/** Predicts each row from the other rows of its bin. Fine bins find a sharp boundary, and coarse ones see through noise. */
function soloSkill(column: Column, { rows, y }: Sample, classes: number): number {
  const sizes = isCoded(column) ? [1] : [3, Math.max(10, Math.ceil(rows.length / 100))];
  const skills = sizes.map((size) => {
    const bins = rowsByCode(binsOf(column, rows, size));
    return classes ? classSkill(bins, y, classes) : rankSkill(bins, y);
  });
  return Math.max(...skills);
}

/** A bin number for each row; missing values share bin 0. Equal values always share a bin. */
function binsOf(column: Column, rows: Int32Array, size: number): Int32Array {
  if (isCoded(column)) return rows.map((row) => column.codes[row] + 1);
  const values = takeNumbers(column.values, rows);
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const binAt = new Int32Array(sorted.length);
  for (let i = 0, start = 0, bin = 1; i < sorted.length; i++) {
    const isNewValue = i > 0 && sorted[i] !== sorted[i - 1];
    if (isNewValue && i - start >= size && sorted.length - i >= size) [start, bin] = [i, bin + 1];
    binAt[i] = bin;
  }
  return rows.map((_, i) => (Number.isNaN(values[i]) ? 0 : binAt[countBelow(sorted, values[i])]));
}

function classSkill(bins: readonly Int32Array[], y: Float64Array, classes: number): number {
  const totals = countCodes(y, classes);
  const present = totals.filter((total) => total > 0).length;
  const inBin = new Int32Array(classes);
  let recalls = 0;
  for (const bin of bins) {
    const seen: number[] = [];
    for (const row of bin) if (inBin[y[row]]++ === 0) seen.push(y[row]);
    for (const k of seen) {
      const own = (inBin[k] - 1) / totals[k];
      if (own > 0 && seen.every((other) => other === k || inBin[other] / totals[other] < own))
        recalls += inBin[k] / totals[k];
    }
    for (const k of seen) inBin[k] = 0;
  }
  return (recalls - 1) / (present - 1);
}

function rankSkill(bins: readonly Int32Array[], ranks: Float64Array): number {
  const centre = mean(ranks);
  let squares = 0;
  for (const bin of bins) {
    const own = takeNumbers(ranks, bin);
    const total = sum(own);
    for (const rank of own) squares += (rank - (own.length > 1 ? (total - rank) / (own.length - 1) : centre)) ** 2;
  }
  return 1 - squares / (variance(ranks) * ranks.length) || 0;
}

function countBelow(sorted: Float64Array, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
