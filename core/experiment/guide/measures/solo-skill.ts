import { risingOrder } from '../../../foundation/numeric/ordering';
import { countCodes, rowsByCode } from '../../../learn/evaluation/strata';
import { isCoded, takeIntegers, takeNumbers, type Column } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { leaveOneOutShare } from './association';
import { ranksOf, samplePositions } from './samples';

/** Gives a skill to about a point, and every column of the table is measured. */
const SAMPLE_ROWS = 3000;
/** On fewer rows, some column of a table will be perfect by chance. Smaller classes than this are left out. */
const LEAST_ROWS = 30;
const LEAST_ROWS_OF_A_CLASS = 5;

/** The training rows on which single columns are judged. */
export interface SoloSample {
  readonly rows: Int32Array;
  /** Class indexes, or the ranks of a numeric target. */
  readonly y: Float64Array;
  readonly skills: Map<Column, number>;
}

const samples = new WeakMap<Dataset, SoloSample>();

export function soloSample(dataset: Dataset): SoloSample {
  if (!samples.has(dataset)) {
    const positions = samplePositions(dataset, SAMPLE_ROWS, LEAST_ROWS_OF_A_CLASS);
    const y = takeNumbers(dataset.train.y, positions);
    const rows = takeIntegers(dataset.train.rows, positions);
    samples.set(dataset, { rows, y: dataset.classes.length ? y : ranksOf(y), skills: new Map() });
  }
  return samples.get(dataset)!;
}

/**
 * How well a column predicts the target by itself. 0 is guessing and 1 is perfect: balanced accuracy above chance, or
 * the R² of the target's ranks. Always 0 on too few rows to tell.
 */
export function soloSkills(dataset: Dataset): (column: Column) => number {
  const sample = soloSample(dataset);
  const { rows, y, skills } = sample;
  if (rows.length < LEAST_ROWS || y.every((value) => value === y[0])) return () => 0;
  return (column) => {
    if (!skills.has(column)) skills.set(column, soloSkill(column, sample, dataset.classes.length));
    return skills.get(column)!;
  };
}

/** Predicts each row from the other rows of its bin. Fine bins find a sharp boundary, and coarse ones see through noise. */
function soloSkill(column: Column, { rows, y }: SoloSample, classes: number): number {
  const sizes = isCoded(column) ? [1] : [3, Math.max(10, Math.ceil(rows.length / 100))];
  const skills = sizes.map((size) => {
    const bins = rowsByCode(binsOf(column, rows, size));
    return classes ? classSkill(bins, y, classes) : leaveOneOutShare(bins, y);
  });
  return Math.max(...skills);
}

/** A bin number for each row; missing values share bin 0. Equal values always share a bin. */
export function binsOf(column: Column, rows: Int32Array, size: number): Int32Array {
  if (isCoded(column)) return rows.map((row) => column.codes[row] + 1);
  const values = takeNumbers(column.values, rows);
  const order = risingOrder(values);
  let present = order.length;
  while (present > 0 && Number.isNaN(values[order[present - 1]])) present--;
  const bins = new Int32Array(rows.length);
  for (let i = 0, start = 0, bin = 1; i < present; i++) {
    const isNewValue = i > 0 && values[order[i]] !== values[order[i - 1]];
    if (isNewValue && i - start >= size && present - i >= size) [start, bin] = [i, bin + 1];
    bins[order[i]] = bin;
  }
  return bins;
}

/** A row is right if, without it, its class has the largest share of its own rows in the bin. */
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
