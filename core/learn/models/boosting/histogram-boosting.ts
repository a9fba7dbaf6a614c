// Newton boosting on binned features, as in LightGBM and scikit-learn.
import histograms from '../../../../build/kernels/histograms';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { sum } from '../../../foundation/numeric/summary';
import type { Threads } from '../../../foundation/threads/job';
import { takeNumbers } from '../../../table/gather';
import { laneCount } from '../lanes';
import type { TrainingSet } from '../model';
import { SET_WORDS, SPLIT_WORDS, TreeWriter } from '../trees/packed-trees';
import { cumulativeShares, drawWeighted, nextSeed } from '../trees/sampling';
import { weightPerRow } from '../weights';
import { binnedBytes, type BinningPlan, binTable } from './binned-table';
import { strideFor } from './binned-walk';
import { learnCategories } from './categories';
import { categoriesToBins, type FittedBoosting } from './fitted';
import { holdOut } from './fitting';
import { laneBytes, type LaneShape, placeLane } from './histogram-lane';
import { CHUNK_ROWS, PHASE, type Round, roundJob, treeGrower } from './histogram-round';
import type { LeafRules } from './leaf-grower';
import { checkTargets, linkOf, type Objective, outputsOf, seeksQuantile, startScores } from './losses';
import type { HistogramParams } from './params';
import { hasStalled, scoreRows } from './stopping';

/** Both in rows, and both scikit-learn's. */
const STOPS_EARLY_ABOVE = 10_000;
const BINNING_SAMPLE = 200_000;
/** The most threads that can share a tree. It is fixed, so that sums are added in one order on any machine. */
const SHARDS = 16;
/** Rows from which threads grow each tree together. With many classes, below this each takes a class's tree. */
const SHARDED_FROM = { oneTree: 2 ** 13, manyTrees: 2 ** 18 };
/** Each shard has a histogram of its own, which wider tables cannot afford. */
const MOST_SHARDED_FEATURES = 2000;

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
  rowWeights?: Float64Array,
): BinningPlan {
  const { y } = training;
  const size = stopsEarly ? params.validation_fraction : null;
  const split = size === null ? undefined : holdOut(training, size, seed);
  const growing = split?.train ?? indexRange(y.length);
  const weights = rowWeights && takeNumbers(rowWeights, growing);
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
    randomCuts: params.extra_trees,
    needsLeafRows: seeksQuantile(objective),
  };
}

/** How well the watched rows are predicted; higher is better. */
function judge(round: Round, scoring: string | null, hasRowWeights: boolean): () => number {
  const { objective, watched, weights } = round;
  // Class weights alone leave a scorer unweighted.
  const scored = hasRowWeights ? round : { ...round, weights: undefined };
  if (scoring !== 'loss') return () => scoreRows(scoring, objective, scored, ...watched);
  const weight = weights ? sum(weights.subarray(...watched)) : watched[1] - watched[0];
  return () => -sum(round.chunkLosses) / weight;
}

/** Adds a tree's sets of categories to those of all the trees, and renumbers its splits to match. */
function withSetsIn(all: number[], splits: Int32Array, own: Int32Array): Int32Array {
  const thresholds = new Float32Array(splits.buffer);
  for (let index = 0, at = 1; at < splits.length; index++, at += SPLIT_WORDS) {
    if (thresholds[at] >= 0) continue;
    thresholds[at] = -1 - all.length / SET_WORDS;
    all.push(...own.subarray(index * SET_WORDS, (index + 1) * SET_WORDS));
  }
  return splits;
}

function runRounds(
  round: Round,
  params: HistogramParams,
  score: false | (() => number),
  random: RandomState,
  threads: Threads,
) {
  const { slots, leafCounts, seeds, lanes } = round;
  const crew = threads.open(roundJob, round, Math.max(lanes.length, lanes[0].shards));
  const run = (phase: number, items: number): void => {
    round.phase[0] = phase;
    crew.run(items);
  };
  const growTogether =
    lanes[0].shards > 1 &&
    treeGrower(histograms.attach(round.memory), round, lanes[0], (workers) => run(PHASE.pass, workers));

  const history: number[] = [];
  const writer = new TreeWriter(1);
  const allSets: number[] = [];
  try {
    for (let iteration = 0; iteration < params.max_iter; iteration++) {
      run(PHASE.update, round.chunkLosses.length);
      if (score && history.push(score()) && hasStalled(history, params.n_iter_no_change, params.tol)) break;
      for (let output = 0; output < slots.length; output++) seeds[output] = nextSeed(random);
      if (growTogether) slots.forEach((_, output) => growTogether(output));
      else run(PHASE.grow, slots.length);
      slots.forEach(({ splits, sets, childRows, leaves }, output) => {
        writer.beginTree(withSetsIn(allSets, splits.slice(0, (leafCounts[output] - 1) * SPLIT_WORDS), sets), childRows);
        writer.addLeaves(leaves.subarray(0, leafCounts[output]));
      });
    }
  } finally {
    crew.close();
  }
  return { ...writer.take(), ...(allSets.length > 0 && { categorySets: Int32Array.from(allSets) }) };
}

export function boostHistograms(
  params: HistogramParams,
  objective: Objective,
  training: TrainingSet,
  threads: Threads,
  classWeights?: Float64Array,
): FittedBoosting {
  const categories = learnCategories(params.categorical_features, training.x, params.max_bins);
  const x = categoriesToBins(training.x, categories);
  checkTargets(objective, training.y);
  const random = new RandomState(params.random_state ?? 0);
  const stopsEarly = params.early_stopping === 'auto' ? x.rows > STOPS_EARLY_ABOVE : params.early_stopping;
  const weights = classWeights ? weightPerRow(training, classWeights) : training.weights;
  const plan = planBinning(params, training, stopsEarly, random.below(2 ** 32 - 1), weights);
  const rows = plan.growingRows;
  const ordered = (values: Float64Array): Float64Array => (plan.order ? takeNumbers(values, plan.order) : values);
  const targets = ordered(training.y);
  const ownWeights = training.weights && ordered(training.weights).subarray(0, rows);
  const start = startScores(objective, targets.subarray(0, rows), ownWeights, classWeights);

  const features = x.columns.length;
  const outputs = outputsOf(objective);
  const rules = rulesOf(params, objective, rows, features);
  const sharded = rows >= SHARDED_FROM[outputs > 1 ? 'manyTrees' : 'oneTree'] && features <= MOST_SHARDED_FEATURES;
  const shape: LaneShape = { rows, features, shards: sharded ? SHARDS : 1, leaves: rules.maxLeaves };
  const stride = strideFor(x.rows);
  const fixedBytes = binnedBytes(x.rows, features) + 10 * stride + outputs * (16 * stride + 64 * rules.maxLeaves + 320);
  const bytesEach = histograms.scratch(0, ({ exports }) => laneBytes(exports, shape));
  const lanes = laneCount(sharded ? 1 : Math.min(outputs, threads.count), fixedBytes, bytesEach);

  return histograms.scratch(fixedBytes + lanes * bytesEach, (space) => {
    const categoryCounts = categories?.map((known) => known?.length);
    const { table, cuts } = binTable(space, x, { ...plan, categoryCounts }, rules.maxLeaves, threads);
    // The kernel reads rows two at a time, so the one past the end must be a number too.
    const padded = (values: Float64Array): Float64Array => {
      const array = space.array(Float64Array, stride).fill(0, x.rows);
      array.set(values);
      return array;
    };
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
      y: padded(targets),
      scores,
      stride,
      weights: weights && padded(ordered(weights)),
      pairs: space.array(Float32Array, 2 * outputs * stride),
      reached: space.array(Uint8Array, stride).byteOffset,
      chunkLosses: space.array(Float64Array, Math.ceil(x.rows / CHUNK_ROWS)),
      slots: start.map(() => ({
        splits: space.array(Int32Array, rules.maxLeaves * SPLIT_WORDS),
        sets: space.array(Int32Array, rules.maxLeaves * SET_WORDS),
        childRows: space.array(Float32Array, 2 * rules.maxLeaves),
        leaves: space.array(Float64Array, rules.maxLeaves),
      })),
      leafCounts: space.array(Int32Array, outputs).fill(0),
      seeds: space.array(Int32Array, outputs),
      phase: space.array(Int32Array, 1),
      lanes: Array.from({ length: lanes }, () => placeLane(space, table, shape)),
      laneClaims: space.array(Int32Array, lanes).fill(0),
    };
    const score = stopsEarly && judge(round, params.scoring, training.weights !== undefined);
    return {
      link: linkOf(objective),
      start,
      trees: runRounds(round, params, score, random, threads),
      cuts,
      ...(categories && { categories }),
    };
  });
}
