// The shrunk mean of the target in each category (Micci-Barreca, 2001), and its cross-fitted form.
import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { steadyMean } from '../../../foundation/numeric/vectors';
import { memoised } from '../../../foundation/base/memoised';
import { groupFolds, plainFolds, stratifiedFolds } from '../../evaluation/folds';
import { rowsByCode } from '../../evaluation/strata';
import { randomState } from '../../models/common-params';
import type { Target } from '../step';

type Smoothing = 'auto' | number;

/** In time order the first block has nothing to learn from, so blocks are shorter than folds. */
export const BLOCKS_PER_FOLD = 4;

export const crossFitParams = (smooth: Smoothing) => ({
  smooth: z
    .union([z.literal('auto'), z.number().min(0)])
    .default(smooth)
    .describe('How many rows’ worth of the overall mean to mix in. "auto" mixes in more where the target varies more.'),
  cv: z.int().min(2).max(1000).default(5).describe('The folds in which the fitted rows are encoded by the other rows.'),
  shuffle: z
    .boolean()
    .default(true)
    .describe('Shuffles rows into those folds, unless the split has a group or an order.'),
  random_state: randomState(),
});
type CrossFitParams = ParamsOf<ReturnType<typeof crossFitParams>>;

/** What is averaged: a regression's values, or whether each row is of one class. */
interface Outcome {
  /** The class, where there is an outcome for each of several. */
  readonly label: string | null;
  readonly mean: number;
  /** Less the mean, so that sums of squares keep their digits. */
  readonly centred: Float64Array;
}

/** Every column of a step asks for the same outcomes and folds. */
export const outcomesOf = memoised(findOutcomes);
const knownFolds = new WeakMap<Target, { params: CrossFitParams; folds: Int32Array[] }>();

function findOutcomes({ y, classes }: Target): readonly Outcome[] {
  const outcome = (label: string | null, values: Float64Array): Outcome => {
    const mean = steadyMean(values);
    return { label, mean, centred: values.map((value) => value - mean) };
  };
  if (classes.length === 0) return [outcome(null, y)];
  const present = Array.from(new Set(y)).sort((a, b) => a - b);
  const marks = (k: number) => y.map((value) => Number(value === k));
  return present.length > 2 ? present.map((k) => outcome(classes[k], marks(k))) : [outcome(null, marks(present[1]))];
}

/** The rows of each inner fold; in time order, of each block in turn. */
function foldsOf(params: CrossFitParams, target: Target): readonly Int32Array[] {
  if (knownFolds.get(target)?.params !== params)
    knownFolds.set(target, { params, folds: rowsByCode(assignFolds(params, target)) });
  return knownFolds.get(target)!.folds;
}

function assignFolds({ cv, shuffle, random_state }: CrossFitParams, target: Target): Int32Array {
  const { y, classes, groups, ordered, places = indexRange(y.length) } = target;
  if (ordered) {
    const span = places.reduce((last, place) => Math.max(last, place), 0) + 1;
    return places.map((place) => Math.floor((place * cv * BLOCKS_PER_FOLD) / span));
  }
  if (groups) return groupFolds(groups, cv);
  const random = shuffle ? new RandomState(random_state ?? 0) : undefined;
  return classes.length ? stratifiedFolds(y, cv, random) : plainFolds(y.length, cv, random);
}

/** The count, sum and sum of squares of an outcome in each category and overall, over the rows that were added. */
class Sums {
  private readonly cells: Float64Array;
  private count = 0;
  private sum = 0;
  private squares = 0;

  constructor(
    private readonly codes: Int32Array,
    categories: number,
    private readonly outcome: Outcome,
  ) {
    this.cells = new Float64Array(3 * categories);
  }

  /** A sign of -1 takes the rows out again. Without `rows`, all of them. */
  add(sign: number, rows?: Int32Array): this {
    const { cells, codes } = this;
    const { centred } = this.outcome;
    const { length } = rows ?? codes;
    let sum = 0;
    let squares = 0;
    for (let i = 0; i < length; i++) {
      const row = rows ? rows[i] : i;
      const at = 3 * codes[row];
      const value = sign * centred[row];
      const square = value * centred[row];
      cells[at] += sign;
      cells[at + 1] += value;
      cells[at + 2] += square;
      sum += value;
      squares += square;
    }
    this.count += sign * length;
    this.sum += sum;
    this.squares += squares;
    return this;
  }

  encoding(category: number, smooth: Smoothing): number {
    const { cells, outcome } = this;
    const prior = this.count && this.sum / this.count;
    const count = cells[3 * category];
    if (count === 0) return outcome.mean + prior;
    const mean = cells[3 * category + 1] / count;
    let pull = smooth;
    if (pull === 'auto') {
      const overall = this.squares / this.count - prior * prior;
      pull = overall > 0 ? Math.max(0, cells[3 * category + 2] / count - mean * mean) / overall : 0;
    }
    return outcome.mean + prior + ((mean - prior) * count) / (count + pull);
  }
}

/** The encoding of each category, learned from every row. `codes` run from 0 up to `categories`. */
export function learnMeans(codes: Int32Array, categories: number, outcome: Outcome, smooth: Smoothing): Float64Array {
  const sums = new Sums(codes, categories, outcome).add(1);
  const encodings = new Float64Array(categories);
  for (let category = 0; category < categories; category++) encodings[category] = sums.encoding(category, smooth);
  return encodings;
}

/** For each outcome, the encoding of each row as learned from the other folds, or in time order from earlier blocks. */
export function crossFitMeans(codes: Int32Array, categories: number, params: CrossFitParams, target: Target) {
  const { smooth } = params;
  return outcomesOf(target).map((outcome) => {
    const sums = new Sums(codes, categories, outcome);
    if (!target.ordered) sums.add(1);
    const encoded = new Float64Array(codes.length);
    for (const rows of foldsOf(params, target)) {
      if (!target.ordered) sums.add(-1, rows);
      for (let i = 0; i < rows.length; i++) encoded[rows[i]] = sums.encoding(codes[rows[i]], smooth);
      sums.add(1, rows);
    }
    return encoded;
  });
}
