// The work of one round of histogram boosting, as items that any thread can do.
import histograms, { type Exports } from '../../../../build/kernels/histograms';
import type { KernelMemory } from '../../../foundation/numeric/kernel';
import { sortNumbers } from '../../../foundation/numeric/ordering';
import { fromLowEnd, sortedQuantile, weightedLowerQuantile } from '../../../foundation/numeric/quantiles';
import { defineJob } from '../../../foundation/threads/job';
import { takeNumbers } from '../../../table/gather';
import { Lanes } from '../lanes';
import type { BinnedTable } from './binned-table';
import { type HistogramLane, workOnPass } from './histogram-lane';
import { type Leaf, LeafGrower, type LeafRules, type TreeSlot } from './leaf-grower';
import { LOSSES, type Objective, type Scored, seeksQuantile, sumLoss } from './losses';

/** A chunk's targets, scores and gradients take about 100 kB, and so stay in the cache from one use to the next. */
export const CHUNK_ROWS = 4096;

/** What a round's items are: chunks of rows to update, outputs to grow a tree for, or workers on lane 0's pass. */
export const PHASE = { update: 0, grow: 1, pass: 2 };

/** Every array is in `memory`. */
export interface Round extends Scored {
  readonly memory: KernelMemory;
  readonly table: BinnedTable;
  readonly objective: Objective;
  readonly rules: LeafRules;
  readonly learningRate: number;
  /** The rows grown on, then those set aside. */
  readonly allRows: number;
  /** The rows whose loss decides when to stop. */
  readonly watched: readonly [from: number, to: number];
  /** A gradient and a hessian for each score. */
  readonly pairs: Float32Array;
  readonly reached: number;
  readonly chunkLosses: Float64Array;
  readonly slots: readonly TreeSlot[];
  /** For each output: the leaves in its slot (0 before the first round), and the seed for its next tree. */
  readonly leafCounts: Int32Array;
  readonly seeds: Int32Array;
  readonly phase: Int32Array;
  readonly lanes: readonly HistogramLane[];
  readonly laneClaims: Int32Array;
}

function findPairs({ objective, y, scores, weights, pairs }: Round, from: number, to: number): void {
  const { gradient, hessian } = LOSSES[objective.loss];
  for (let row = from; row < to; row++) {
    const weight = weights ? weights[row] : 1;
    pairs[2 * row] = weight * gradient(y[row], scores[row], objective.quantile);
    pairs[2 * row + 1] = weight * (hessian ? hessian(y[row], scores[row]) : 1);
  }
}

/** Adds the last trees to a chunk's scores and, while it is in the cache, finds its gradients and loss. */
function updateChunk(kernel: Exports, round: Round, chunk: number): void {
  const { table, objective, stride, watched } = round;
  const from = chunk * CHUNK_ROWS;
  const to = Math.min(from + CHUNK_ROWS, round.allRows);
  const scores = round.scores.byteOffset + 8 * from;
  round.slots.forEach(({ splits, sets, leaves }, output) => {
    if (round.leafCounts[output] === 0) return;
    kernel.addTree(
      splits.byteOffset,
      round.leafCounts[output] - 1,
      sets.byteOffset,
      leaves.byteOffset,
      table.bins + from,
      stride,
      to - from,
      scores + 8 * output * stride,
      round.reached + from,
    );
  });
  const growingTo = Math.min(to, table.rows);
  const [y, pairs] = [round.y.byteOffset + 8 * from, round.pairs.byteOffset + 8 * from];
  const weights = round.weights ? round.weights.byteOffset + 8 * from : 0;
  if (objective.classes) kernel.logLossPairs(y, scores, growingTo - from, weights, pairs, objective.classes, stride);
  else if (objective.loss === 'squared_error') kernel.squaredErrorPairs(y, scores, growingTo - from, weights, pairs);
  else findPairs(round, from, growingTo);
  const [first, last] = [Math.max(from, watched[0]), Math.min(to, watched[1])];
  round.chunkLosses[chunk] =
    objective.classes === 2
      ? kernel.sumLogisticLoss(y, scores, weights, first - from, last - from)
      : sumLoss(objective, round, first, last, objective.quantile);
}

function residualQuantile({ y, scores, weights, objective }: Round, { rows }: HistogramLane, leaf: Leaf): number {
  const members = new Int32Array(leaf.rows);
  for (let at = 0, filled = 0; at < leaf.bounds.length; at += 2) {
    for (let i = leaf.bounds[at]; i < leaf.bounds[at + 1]; i++) members[filled++] = rows[i];
  }
  const residuals = takeNumbers(y, members).map((target, i) => target - scores[members[i]]);
  return weights
    ? weightedLowerQuantile(residuals, takeNumbers(weights, members), objective.quantile)
    : sortedQuantile(sortNumbers(residuals), objective.quantile, fromLowEnd);
}

/** Returns the function that grows an output's next tree into its slot. */
export function treeGrower(
  kernel: Exports,
  round: Round,
  lane: HistogramLane,
  runPass: (workers: number) => void,
): (output: number) => void {
  const grower = new LeafGrower(kernel, round.table, lane, round.rules, runPass);
  return (output) => {
    const slot = round.slots[output];
    const leaves = grower.grow(round.pairs.byteOffset + 8 * output * round.stride, round.seeds[output], slot);
    leaves.forEach((leaf, index) => {
      const value = seeksQuantile(round.objective) ? residualQuantile(round, lane, leaf) : leaf.value;
      slot.leaves[index] = value * round.learningRate;
    });
    round.leafCounts[output] = leaves.length;
  };
}

export const roundJob = defineJob('boosting/round', (round: Round) => {
  const kernel = histograms.attach(round.memory);
  const lanes = new Lanes(round.laneClaims);
  const growers = round.lanes.map((lane) =>
    treeGrower(kernel, round, lane, () => workOnPass(kernel, round.table, lane, 0)),
  );
  return (item): void => {
    const phase = round.phase[0];
    if (phase === PHASE.update) updateChunk(kernel, round, item);
    else if (phase === PHASE.pass) workOnPass(kernel, round.table, round.lanes[0], item);
    else lanes.use((lane) => growers[lane](item));
  };
});
