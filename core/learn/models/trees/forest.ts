// Trees whose predictions are averaged. A decision tree, bagging, a forest and extra trees differ only in their plan.
import { InputError } from '../../../foundation/base/errors';
import { indexRange } from '../../../foundation/numeric/random';
import { defineJob, runJob, type Threads } from '../../../foundation/threads/job';
import type { Fitting, GroupContext, Matrix, ModelTraits, TrainingSet } from '../model';
import { groupIndexes, keyWithout, risingDistinct } from '../shared-work';
import { type FittedForest, predictStages } from './fitted';
import { attachGrowers, type GrowthRules, type Limits } from './grower';
import { joinTrees, type PackedTrees, TreeWriter } from './packed-trees';
import { type GrowthParams, limitsOf } from './params';
import { drawForTree, type Sampling, treeSeeds } from './sampling';
import { type Criterion, type TrainingLayout, withTrainingLayout } from './training-layout';

export const FOREST_TRAITS: ModelTraits = {
  precision: 'single',
  weights: true,
  memorises: 'always',
  levelsOff: ['n_estimators'],
  oneClass: true,
  complexity: 4,
  cost: 'heavy',
};

export interface ForestPlan {
  readonly criterion: Criterion;
  readonly rules: GrowthRules;
  readonly sampling: Sampling;
}

type ForestParams = GrowthParams & { readonly n_estimators?: number; readonly random_state: number | null };
type Planner<P> = (params: P, training: TrainingSet) => ForestPlan;

/** The forest under one set of limits. */
interface Variant {
  readonly limits: Limits;
  readonly trees: number;
  /** Only a forest that is kept needs them. */
  readonly keepsWeights?: boolean;
}

interface Growth extends ForestPlan {
  readonly layout: TrainingLayout;
  readonly seeds: readonly number[];
  readonly variants: readonly Variant[];
  readonly treesPerItem: number;
}

/** Small trees are dealt out in batches of about this many rows. */
const ROWS_PER_ITEM = 20_000;
/** Rows times trees over all the variants held at once; each costs about ten bytes. */
const HELD_TREE_ROWS = 3e7;

function loosest(variants: readonly Variant[]): Limits {
  return variants
    .map(({ limits }) => limits)
    .reduce((a, b) => ({
      maxDepth: Math.max(a.maxDepth, b.maxDepth),
      minSplitRows: Math.min(a.minSplitRows, b.minSplitRows),
      minGain: Math.min(a.minGain, b.minGain),
      alpha: 0,
    }));
}

const growJob = defineJob('trees/grow', ({ layout, rules, sampling, seeds, variants, treesPerItem }: Growth) => {
  const withGrower = attachGrowers(layout, rules);
  const limits = loosest(variants);
  const allFeatures = indexRange(layout.features);
  const writers = variants.map(({ keepsWeights = false }) => new TreeWriter(layout.classes || 1, keepsWeights));
  return (item) =>
    withGrower((grower) => {
      const end = Math.min(seeds.length, (item + 1) * treesPerItem);
      for (let index = item * treesPerItem; index < end; index++) {
        grower.grow(seeds[index], drawForTree(sampling, seeds[index], layout, grower) ?? allFeatures, limits);
        variants.forEach((variant, at) => index < variant.trees && grower.finish(variant.limits, writers[at]));
      }
      return writers.map((writer) => writer.take());
    });
});

export function checkCounts(y: Float64Array, setting: string): void {
  if (y.some((value) => value < 0) || !y.some((value) => value > 0)) {
    throw new InputError(`The ${setting} "poisson" needs targets of 0 or more, not all 0; choose "squared_error".`);
  }
}

function growVariants(
  plan: ForestPlan,
  seed: number | null,
  variants: readonly Variant[],
  training: TrainingSet,
  threads: Threads,
): PackedTrees[] {
  if (plan.criterion === 'poisson') checkCounts(training.y, 'criterion');
  const total = variants.reduce((most, { trees }) => Math.max(most, trees), 0);
  const treesPerItem = Math.ceil(Math.min(ROWS_PER_ITEM / training.x.rows, total / (4 * threads.count)));
  const items = Math.ceil(total / treesPerItem);
  const lanes = Math.min(items, threads.count);
  const { criterion, sampling, rules } = plan;
  const options = { criterion, lanes, mostDraws: sampling.rows?.count, randomCuts: rules.randomCuts };
  // Where weights have set how likely a row is to be drawn, the drawn rows count alike.
  const weights = plan.sampling.cumulativeWeights ? undefined : training.weights;
  const growth = { ...plan, seeds: treeSeeds(seed, total), variants, treesPerItem };
  const batches = withTrainingLayout({ ...training, weights }, options, (layout) =>
    runJob(threads, growJob, { ...growth, layout }, items, layout.laneClaims.length),
  );
  return variants.map((_, variant) => joinTrees(batches.map((batch) => batch[variant])));
}

const sizeOf = (params: ForestParams): number => params.n_estimators ?? 1;

function predictGroup(
  plan: ForestPlan,
  candidates: readonly ForestParams[],
  training: TrainingSet,
  held: Matrix,
  context: GroupContext,
): void {
  const { threads } = context;
  const { rows } = training.x;
  const sets = groupIndexes(candidates, (params) => JSON.stringify(limitsOf(params, rows))).map((members) => {
    const stages = risingDistinct(members.map((member) => sizeOf(candidates[member])));
    return { members, stages, limits: limitsOf(candidates[members[0]], rows), trees: stages.at(-1)! };
  });
  const atOnce = Math.ceil(HELD_TREE_ROWS / (rows * sets.reduce((most, { trees }) => Math.max(most, trees), 0)));
  for (let first = 0; first < sets.length; first += atOnce) {
    const variants = sets.slice(first, first + atOnce);
    growVariants(plan, candidates[0].random_state, variants, training, threads).forEach((trees, index) => {
      const { members, stages } = variants[index];
      const predictions = predictStages({ classes: training.classes.length, trees }, held, stages, threads);
      for (const member of members) context.done(member, predictions[stages.indexOf(sizeOf(candidates[member]))]);
    });
  }
}

export function forestMethods<P extends ForestParams>(planOf: Planner<P>): Fitting<P, FittedForest> {
  return {
    fit(params, training, { threads }) {
      const variant = { limits: limitsOf(params, training.x.rows), trees: sizeOf(params), keepsWeights: true };
      const [trees] = growVariants(planOf(params, training), params.random_state, [variant], training, threads);
      return { classes: training.classes.length, trees };
    },
    sharedWork: {
      isExact: true,
      // A tree grown deep can be cut back to any tighter limits. With max_leaf_nodes it cannot, since a tighter limit
      // frees leaves for other branches, so such candidates share only across pruning and the number of trees.
      groupKey: (params) =>
        params.max_leaf_nodes === null
          ? keyWithout(params, 'n_estimators', 'ccp_alpha', 'max_depth', 'min_samples_split', 'min_impurity_decrease')
          : keyWithout(params, 'n_estimators', 'ccp_alpha'),
      predictGroup: (candidates, training, held, context) =>
        predictGroup(planOf(candidates[0], training), candidates, training, held, context),
    },
  };
}
