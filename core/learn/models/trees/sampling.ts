import { InputError } from '../../../foundation/base/errors';
import { countOf, formatCount } from '../../../foundation/base/text';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import type { Grower } from './grower';
import type { TrainingLayout } from './training-layout';

/** What each tree is shown. Draws are made as scikit-learn makes them, so one seed gives both much the same trees. */
export interface Sampling {
  /** Absent: every row once. */
  readonly rows?: Draw;
  /** Absent: every feature. */
  readonly features?: Draw;
  /** Running share of the rows' weight, where heavier rows are likelier to be drawn. */
  readonly cumulativeWeights?: Float64Array;
  /** "drawn" balances the classes among each tree's own rows. */
  readonly classWeights: Float64Array | 'drawn';
}

interface Draw {
  readonly count: number;
  readonly replace: boolean;
}

/** The kernel packs a count of draws into 26 bits. */
const MOST_DRAWS = 2 ** 26 - 1;
/** The range from which scikit-learn draws seeds. */
const SEED_BOUND = 2 ** 31 - 1;

export function nextSeed(random: RandomState): number {
  return random.below(SEED_BOUND);
}

/** A seed for each tree, by its position. */
export function treeSeeds(seed: number | null, count: number): number[] {
  const random = new RandomState(seed ?? 0);
  return Array.from({ length: count }, () => nextSeed(random));
}

/** A `max_samples` of 1 means all the rows and not one row, since JSON cannot tell 1 from 1.0. */
export function rowDraw(maxSamples: number | null, replace: boolean, rows: number, weight = rows): Draw {
  const count = maxSamples === null ? rows : maxSamples > 1 ? maxSamples : Math.max(1, Math.floor(maxSamples * weight));
  const most = replace ? MOST_DRAWS : rows;
  if (count > most) {
    throw new InputError(
      `max_samples asks for ${countOf(count, 'row')} but at most ${formatCount(most)} can be drawn; lower it.`,
    );
  }
  return { count, replace };
}

export function cumulativeShares(weights: Float64Array): Float64Array {
  let total = 0;
  return weights.map((weight) => (total += weight)).map((reached) => reached / total);
}

/** An index drawn in proportion to its weight, as NumPy's `choice` does. */
export function drawWeighted(random: RandomState, cumulative: Float64Array): number {
  const target = random.uniform();
  let low = 0;
  for (let size = cumulative.length; size > 1; size -= size >> 1) {
    low += (size >> 1) * Number(cumulative[low + (size >> 1) - 1] <= target);
  }
  return low;
}

function drawIndexes(random: RandomState, { count, replace }: Draw, total: number): Int32Array {
  if (replace) return new Int32Array(count).map(() => random.below(total));
  return count === total ? indexRange(total) : random.permutation(total).subarray(0, count);
}

/** The draws of `random.below`, but a rejected one adds 0 in place of a branch that would often be guessed wrong. */
function drawEvenly(random: RandomState, count: number, draws: Int32Array): void {
  const rows = draws.length;
  const mask = (-1 >>> Math.clz32((rows - 1) | 1)) | 0;
  for (let left = count; left > 0;) {
    const row = random.uint32() & mask;
    const accepted = (row - rows) >>> 31;
    draws[row & -accepted] += accepted;
    left -= accepted;
  }
}

/** Efraimidis and Spirakis: the rows that come first in a race where each one's time is exponential, at the rate of its weight. */
function drawDistinctWeighted(random: RandomState, count: number, cumulative: Float64Array, draws: Int32Array): void {
  const times = cumulative.map(
    (reached, row) => -Math.log(1 - random.uniform()) / (reached - (cumulative[row - 1] ?? 0)),
  );
  const finishers = indexRange(times.length).filter((row) => Number.isFinite(times[row]));
  for (const row of finishers.sort((a, b) => times[a] - times[b]).subarray(0, count)) draws[row] = 1;
}

function drawRows(random: RandomState, draw: Draw, cumulative: Float64Array | undefined, draws: Int32Array): void {
  draws.fill(0);
  if (!draw.replace && cumulative) drawDistinctWeighted(random, draw.count, cumulative, draws);
  else if (!draw.replace) for (const row of drawIndexes(random, draw, draws.length)) draws[row] = 1;
  else if (cumulative) for (let i = 0; i < draw.count; i++) draws[drawWeighted(random, cumulative)]++;
  else drawEvenly(random, draw.count, draws);
}

function balanceDrawnClasses({ draws, classWeights }: Grower, labels: Int32Array): void {
  const counts = new Float64Array(classWeights.length);
  for (let row = 0; row < draws.length; row++) counts[labels[row]] += draws[row];
  const evenShare = sum(counts) / counts.filter(Boolean).length;
  counts.forEach((count, k) => (classWeights[k] = count && evenShare / count));
}

/** Fills in a grower's draws and class weights for one tree, and returns its features if it has only some. */
export function drawForTree(
  sampling: Sampling,
  seed: number,
  layout: TrainingLayout,
  grower: Grower,
): Int32Array | undefined {
  const random = new RandomState(seed);
  const features = sampling.features && drawIndexes(random, sampling.features, layout.features);
  if (sampling.rows) drawRows(random, sampling.rows, sampling.cumulativeWeights, grower.draws);
  else grower.draws.fill(1);
  if (sampling.classWeights === 'drawn') balanceDrawnClasses(grower, layout.labels);
  else grower.classWeights.set(sampling.classWeights);
  return features;
}
