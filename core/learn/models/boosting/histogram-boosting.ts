// Newton boosting on binned features, as in LightGBM and scikit-learn.
import histograms from '../../../../build/kernels/histograms';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import type { Threads } from '../../../foundation/threads/job';
import type { TrainingSet } from '../model';
import { Arena, laneCount } from '../trees/arena';
import { EnsembleWriter, SPLIT_WORDS } from '../trees/ensemble';
import { cumulativeShares, drawWeighted, nextSeed } from '../trees/sampling';
import { type BinningPlan, binTable, tableBytes } from './binned-table';
import { strideFor } from './binning';
import type { FittedBoosting } from './fitted';
import { laneBytes, type LaneShape, placeLane } from './histogram-lane';
import { CHUNK_ROWS, PHASE, type Round, roundJob, treeGrower } from './histogram-round';
import { holdOut, pick } from './holdout';
import type { LeafRules } from './leaf-grower';
import { checkTargets, linkOf, type Objective, outputsOf, seeksQuantile, startScores } from './losses';
import { hasStalled, scoreRows } from './stopping';

export interface HistogramParams {
  readonly learning_rate: number;
  readonly max_iter: number;
  readonly max_leaf_nodes: number | null;
  readonly max_depth: number | null;
  readonly min_samples_leaf: number;
  readonly l2_regularization: number;
  readonly max_features: number | null;
  readonly max_bins: number;
  readonly early_stopping: 'auto' | boolean;
  readonly scoring: string | null;
  readonly validation_fraction: number | null;
  readonly n_iter_no_change: number;
  readonly tol: number;
  readonly random_state: number | null;
}

const STOPS_EARLY_ABOVE = 10_000;
const BINNING_SAMPLE = 200_000;
const SHARDS = 16;
/** Rows from which threads share each tree. With many classes it is simpler, for longer, to take a tree each. */
const SHARDED_FROM = { oneTree: 2 ** 13, manyTrees: 2 ** 18 };
/** Each shard has a histogram of its own, which wider tables cannot afford. */
const MOST_SHARDED_FEATURES = 2000;

const arena = new Arena(histograms);

/** The rows in rising order, so that columns are read from front to back, with those set aside last. */
function orderAround(aside: Int32Array, rows: number): Int32Array {
  const isAside = new Uint8Array(rows);
  for (let i = 0; i < aside.length; i++) isAside[aside[i]] = 1;
  const order = new Int32Array(rows);
  const next = Int32Array.of(0, rows - aside.length);
  for (let row = 0; row < rows; row++) order[next[isAside[row]]++] = row;
  return order;
}

/** Sets rows aside and samples for binning with scikit-learn's very draws, so that a seed gives its model. */
function planBinning(
  params: HistogramParams,
  training: TrainingSet,
  stopsEarly: boolean,
  seed: number,
  classWeights?: Float64Array,
): BinningPlan {
  const { y } = training;
  const size = stopsEarly ? params.validation_fraction : null;
  const split = size === null ? undefined : holdOut(training, size, seed);
  const growing = split?.train ?? indexRange(y.length);
  const weights = classWeights && pick(y, growing).map((label) => classWeights[label]);
  const plan = {
    maxBins: params.max_bins,
    order: split && orderAround(split.test, y.length),
    growingRows: growing.length,
  };
  if (growing.length <= BINNING_SAMPLE) return { ...plan, sample: growing, sampleWeights: weights };
  const random = new RandomState(seed);
  const cumulative = weights && cumulativeShares(weights);
  const draw = (): number => growing[cumulative ? drawWeighted(random, cumulative) : random.below(growing.length)];
  return { ...plan, sample: new Int32Array(BINNING_SAMPLE).map(draw).sort() };
}

function rulesOf(params: HistogramParams, objective: Objective, rows: number, features: number): LeafRules {
  const minLeafRows = Math.min(params.min_samples_leaf, rows);
  const maxDepth = params.max_depth ?? Infinity;
  return {
    maxLeaves: Math.min(params.max_leaf_nodes ?? Infinity, 2 ** maxDepth, Math.floor(rows / minLeafRows)),
    maxDepth,
    minLeafRows,
    l2: params.l2_regularization,
    features: Math.ceil((params.max_features ?? 1) * features),
    needsLeafRows: seeksQuantile(objective),
  };
}

/** How well the watched rows are predicted; higher is better. */
function judge(round: Round, scoring: string | null): () => number {
  const { objective, watched, classWeights } = round;
  if (scoring !== 'loss') return () => scoreRows(scoring, objective, round, ...watched);
  const weight = sum(round.y.slice(...watched).map((label) => classWeights?.[label] ?? 1));
  return () => -sum(round.chunkLosses) / weight;
}

function runRounds(round: Round, params: HistogramParams, stopsEarly: boolean, random: RandomState, threads: Threads) {
  const { slots, leafCounts, seeds, lanes } = round;
  const crew = threads.open(roundJob, round);
  const run = (phase: number, items: number): void => {
    round.phase[0] = phase;
    crew.run(items);
  };
  const growTogether =
    lanes[0].shards > 1 &&
    treeGrower(histograms.attach(round.memory), round, lanes[0], (workers) => run(PHASE.pass, workers));
  const score = stopsEarly && judge(round, params.scoring);
  const history: number[] = [];
  const writer = new EnsembleWriter(1);
  try {
    for (let iteration = 0; iteration < params.max_iter; iteration++) {
      run(PHASE.update, round.chunkLosses.length);
      if (score && history.push(score()) && hasStalled(history, params.n_iter_no_change, params.tol)) break;
      for (let output = 0; output < slots.length; output++) seeds[output] = nextSeed(random);
      if (growTogether) slots.forEach((_, output) => growTogether(output));
      else run(PHASE.grow, slots.length);
      slots.forEach(({ splits, leaves }, output) => {
        writer.beginTree(splits.subarray(0, (leafCounts[output] - 1) * SPLIT_WORDS));
        writer.addLeaves(leaves.subarray(0, leafCounts[output]));
      });
    }
  } finally {
    crew.close();
  }
  return writer.take();
}

export function boostHistograms(
  params: HistogramParams,
  objective: Objective,
  training: TrainingSet,
  threads: Threads,
  classWeights?: Float64Array,
): FittedBoosting {
  const { x } = training;
  checkTargets(objective, training.y);
  const random = new RandomState(params.random_state ?? 0);
  const stopsEarly = params.early_stopping === 'auto' ? x.rows > STOPS_EARLY_ABOVE : params.early_stopping;
  const plan = planBinning(params, training, stopsEarly, random.below(2 ** 32 - 1), classWeights);
  const rows = plan.growingRows;
  const targets = plan.order ? pick(training.y, plan.order) : training.y;
  const start = startScores(objective, targets.subarray(0, rows), classWeights);

  const features = x.columns.length;
  const outputs = outputsOf(objective);
  const rules = rulesOf(params, objective, rows, features);
  const sharded = rows >= SHARDED_FROM[outputs > 1 ? 'manyTrees' : 'oneTree'] && features <= MOST_SHARDED_FEATURES;
  const shape: LaneShape = { rows, features, shards: sharded ? SHARDS : 1, leaves: rules.maxLeaves };
  const stride = strideFor(x.rows);
  const fixedBytes = tableBytes(x.rows, features) + 10 * stride + outputs * (16 * stride + 24 * rules.maxLeaves + 160);
  const bytesEach = histograms.scratch(0, ({ exports }) => laneBytes(exports, shape));
  const lanes = laneCount(sharded ? 1 : Math.min(outputs, threads.count), fixedBytes, bytesEach);

  return arena.lend(fixedBytes + lanes * bytesEach, (space) => {
    const { table, cuts } = binTable(space, x, plan, threads);
    // The kernel reads labels two at a time, so the one past the end must be a class too.
    const y = space.array(Float64Array, stride).fill(0, x.rows);
    y.set(targets);
    const scores = space.array(Float64Array, outputs * stride);
    start.forEach((score, output) => scores.fill(score, output * stride, (output + 1) * stride));
    const round: Round = {
      memory: space.memory,
      table,
      objective,
      rules,
      learningRate: params.learning_rate,
      allRows: x.rows,
      watched: stopsEarly ? [rows % x.rows, x.rows] : [0, 0],
      y,
      scores,
      stride,
      classWeights: classWeights && space.copy(Float64Array, classWeights),
      pairs: space.array(Float32Array, 2 * outputs * stride),
      reached: space.array(Uint8Array, stride).byteOffset,
      chunkLosses: space.array(Float64Array, Math.ceil(x.rows / CHUNK_ROWS)),
      slots: start.map(() => ({
        splits: space.array(Int32Array, rules.maxLeaves * SPLIT_WORDS),
        leaves: space.array(Float64Array, rules.maxLeaves),
      })),
      leafCounts: space.array(Int32Array, outputs).fill(0),
      seeds: space.array(Int32Array, outputs),
      phase: space.array(Int32Array, 1),
      lanes: Array.from({ length: lanes }, () => placeLane(space, table, shape)),
      laneClaims: space.array(Int32Array, lanes).fill(0),
    };
    return { link: linkOf(objective), start, trees: runRounds(round, params, stopsEarly, random, threads), cuts };
  });
}
