// Friedman's gradient boosting: each round fits an exact regression tree to the negative gradient, then gives each
// leaf the value that best lowers the loss itself.
import { weightedLowerQuantile } from '../../../foundation/numeric/quantiles';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { mean } from '../../../foundation/numeric/summary';
import { defineJob, type Threads } from '../../../foundation/threads/job';
import { takeNumbers } from '../../../table/gather';
import { takeTrainingRows } from '../matrix';
import type { TrainingSet } from '../model';
import { attachGrowers, type GrowthRules, type Limits } from '../trees/grower';
import { joinTrees, type PackedTrees, TreeWriter } from '../trees/packed-trees';
import { featureCount, limitsOf, rulesOf } from '../trees/params';
import { nextSeed } from '../trees/sampling';
import { type TrainingLayout, withTrainingLayout } from '../trees/training-layout';
import { sumTrees } from '../trees/walk';
import { totalWeight } from '../weights';
import type { FittedBoosting } from './fitted';
import { holdOut } from './fitting';
import {
  linkOf,
  logNormaliser,
  LOSSES,
  type Objective,
  outputsOf,
  seeksQuantile,
  startScores,
  sumLoss,
} from './losses';
import type { StagewiseParams } from './params';
import { lowerQuantile } from './quantiles';

/** Every array is in shared memory. Those with a stretch for each output hold them one after another. */
interface Stage {
  readonly layout: TrainingLayout;
  readonly rules: GrowthRules;
  readonly limits: Limits;
  readonly objective: Objective;
  readonly learningRate: number;
  readonly y: Float64Array;
  readonly scores: Float64Array;
  /** Negative gradients, which the trees fit. */
  readonly slopes: Float64Array;
  /** 1 for the rows of this round. */
  readonly drawn: Float64Array;
  readonly seeds: Float64Array;
  /** One number: the quantile, or this round's Huber delta. */
  readonly knob: Float64Array;
}

function quantileOf(values: Float64Array, weights: Float64Array | undefined, share: number): number {
  return weights ? weightedLowerQuantile(values, weights, share) : lowerQuantile(values.sort(), share);
}

function findSlopes({ layout: { weights }, objective, y, scores, slopes, knob }: Stage, huberShare: number): void {
  const rows = y.length;
  const { loss, classes, quantile } = objective;
  const errors = () => y.map((target, row) => Math.abs(target - scores[row]));
  knob[0] = loss === 'huber' ? quantileOf(errors(), weights, huberShare) : quantile;
  if (classes <= 2) {
    const { gradient } = LOSSES[loss];
    for (let row = 0; row < rows; row++) slopes[row] = -gradient(y[row], scores[row], knob[0]);
    return;
  }
  const scored = { y, scores, stride: rows };
  for (let row = 0; row < rows; row++) {
    const normaliser = logNormaliser(scored, classes, row);
    for (let k = 0, at = row; k < classes; k++, at += rows) {
      slopes[at] = Number(y[row] === k) - Math.exp(scores[at] - normaliser);
    }
  }
}

/** One Newton step in each leaf; with many classes, shortened by Friedman's (K - 1) / K. */
function setNewtonLeaves(
  { layout, objective, y, slopes, drawn }: Stage,
  output: number,
  leafOf: Int32Array,
  leaves: Float64Array,
) {
  const curvatures = new Float64Array(leaves.length);
  const isExponential = objective.loss === 'exponential';
  leaves.fill(0);
  for (let row = 0; row < y.length; row++) {
    const slope = drawn[row] * slopes[output * y.length + row];
    const size = Math.abs(slope);
    const weight = layout.weights ? layout.weights[row] : 1;
    leaves[leafOf[row]] += weight * slope;
    curvatures[leafOf[row]] += weight * (isExponential ? size : size * (1 - size));
  }
  const shortening = objective.classes > 2 ? 1 - 1 / objective.classes : 1;
  curvatures.forEach((curvature, leaf) => (leaves[leaf] *= curvature < 1e-150 ? 0 : shortening / curvature));
}

function setQuantileLeaves(
  { layout, objective, y, scores, drawn, knob }: Stage,
  leafOf: Int32Array,
  leaves: Float64Array,
) {
  const members = Array.from(leaves, (): number[] => []);
  for (let row = 0; row < y.length; row++) if (drawn[row]) members[leafOf[row]].push(row);
  members.forEach((rows, leaf) => {
    const residuals = Float64Array.from(rows, (row) => y[row] - scores[row]);
    const weights = layout.weights && takeNumbers(layout.weights, Int32Array.from(rows));
    const centre = quantileOf(residuals, weights, objective.quantile);
    const clip = (residual: number): number => Math.max(-knob[0], Math.min(knob[0], residual - centre));
    leaves[leaf] = objective.loss === 'huber' ? centre + mean(residuals.map(clip), weights) : centre;
  });
}

const stageJob = defineJob('boosting/stage', (stage: Stage) => {
  const { layout, limits, objective, scores } = stage;
  const { rows } = layout;
  const withGrower = attachGrowers(layout, stage.rules);
  const features = indexRange(layout.features);
  const writer = new TreeWriter(1);
  return (output): PackedTrees =>
    withGrower((grower) => {
      grower.draws.set(stage.drawn);
      grower.grow(stage.seeds[output], features, limits, stage.slopes.subarray(output * rows));
      grower.finish(limits, writer);
      const tree = writer.take();
      const { leaves } = tree;
      const leafOf = grower.leafOfEachRow(tree);
      if (objective.classes) setNewtonLeaves(stage, output, leafOf, leaves);
      else if (seeksQuantile(objective)) setQuantileLeaves(stage, leafOf, leaves);
      for (let leaf = 0; leaf < leaves.length; leaf++) leaves[leaf] *= stage.learningRate;
      for (let row = 0; row < rows; row++) scores[output * rows + row] += leaves[leafOf[row]];
      return tree;
    });
});

/** Knuth's selection sampling. */
function drawSubsample(random: RandomState, share: number, drawn: Float64Array): void {
  let wanted = Math.max(1, Math.floor(share * drawn.length));
  for (let row = 0; row < drawn.length; row++) {
    wanted -= drawn[row] = Number(random.uniform() * (drawn.length - row) < wanted);
  }
}

function repeatEach(start: readonly number[], scores: Float64Array): Float64Array {
  const rows = scores.length / start.length;
  start.forEach((score, output) => scores.fill(score, output * rows, (output + 1) * rows));
  return scores;
}

/** Takes each round's trees, and says to stop once the held rows' loss beats none of the last few by `tol`. */
function watchLoss(
  held: TrainingSet,
  objective: Objective,
  start: number[],
  params: StagewiseParams,
  threads: Threads,
) {
  const { x, y, weights } = held;
  const scored = { y, weights, scores: repeatEach(start, new Float64Array(start.length * x.rows)), stride: x.rows };
  // scikit-learn compares deviances, which for these are twice the loss.
  const factor = objective.loss === 'squared_error' || linkOf(objective) === 'logit' ? 2 : 1;
  const history: number[] = [];
  return (trees: readonly PackedTrees[], knob: number): boolean => {
    const walk = { trees: joinTrees(trees), x, start: start.map(() => 0), stages: [trees.length] };
    sumTrees(walk, threads)[0].forEach((step, at) => {
      scored.scores[(at % trees.length) * x.rows + Math.floor(at / trees.length)] += step;
    });
    const loss = (factor * sumLoss(objective, scored, 0, x.rows, knob)) / totalWeight(held);
    const patience = params.n_iter_no_change!;
    const stalled = history.length >= patience && history.slice(-patience).every((past) => loss + params.tol >= past);
    history.push(loss);
    return stalled;
  };
}

/** `huberShare` is the share of residuals that the Huber loss treats as ordinary. */
export function boostStagewise(
  params: StagewiseParams,
  objective: Objective,
  all: TrainingSet,
  threads: Threads,
  huberShare = 0,
): FittedBoosting {
  const seed = params.random_state ?? 0;
  const split = params.n_iter_no_change === null ? undefined : holdOut(all, params.validation_fraction, seed);
  const { x, y, weights } = split ? takeTrainingRows(all, split.train) : all;
  const outputs = outputsOf(objective);
  const start = params.init === 'zero' ? new Array<number>(outputs).fill(0) : startScores(objective, y, weights);
  const hasStalled = split && watchLoss(takeTrainingRows(all, split.test), objective, start, params, threads);
  const sharedNumbers = x.rows * (2 * outputs + 1) + outputs + 1;
  const options = { criterion: 'squared_error', lanes: Math.min(outputs, threads.count), sharedNumbers } as const;

  return withTrainingLayout({ x, y, weights, classes: [] }, options, (layout) => {
    let used = 0;
    const take = (length: number): Float64Array => layout.sharedNumbers.subarray(used, (used += length));
    const stage: Stage = {
      layout,
      rules: rulesOf(params, x.rows, featureCount(params.max_features, x.columns.length)),
      limits: limitsOf(params, x.rows),
      objective,
      learningRate: params.learning_rate,
      y: layout.targets,
      scores: repeatEach(start, take(outputs * x.rows)),
      slopes: take(outputs * x.rows),
      drawn: take(x.rows).fill(1),
      seeds: take(outputs),
      knob: take(1),
    };
    const random = new RandomState(seed);
    const trees: PackedTrees[] = [];
    const crew = threads.open(stageJob, stage, layout.laneClaims.length);
    try {
      for (let round = 0; round < params.n_estimators; round++) {
        if (params.subsample < 1) drawSubsample(random, params.subsample, stage.drawn);
        for (let output = 0; output < outputs; output++) stage.seeds[output] = nextSeed(random);
        findSlopes(stage, huberShare);
        const grown = crew.run(outputs);
        trees.push(...grown);
        if (hasStalled?.(grown, stage.knob[0])) break;
      }
    } finally {
      crew.close();
    }
    return { link: linkOf(objective), start, trees: joinTrees(trees) };
  });
}
