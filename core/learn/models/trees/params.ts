import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { ignoredParams, randomState, warmStart, someOrAll, optionalLimit } from '../common-params';
import type { GrowthRules, Limits } from './grower';
import type { Criterion } from './training-layout';

/** The kernel's largest whole number. */
const UNLIMITED = 2 ** 31 - 1;
/** Far beyond any use: it only keeps a mistyped number from exhausting memory. */
const MOST_TREES = 1_000_000;

export const treeTotal = (byDefault: number, help: string) =>
  z.int().min(1).max(MOST_TREES).default(byDefault).describe(help);

export const maxDepth = (byDefault: number | null) =>
  optionalLimit(byDefault).describe(
    'The most splits between the root and a leaf; null means no limit. Smaller is simpler.',
  );

export const maxLeafNodes = (byDefault: number | null) =>
  z
    .int()
    .min(2)
    .nullable()
    .default(byDefault)
    .describe('The most leaves in a tree, which then makes its best splits first; null means no limit.');

/** A whole number of things, or a share of them. */
const countOrShare = (smallestCount = 1) => z.union([z.int().min(smallestCount), someOrAll()]);

export type FeatureChoice = 'sqrt' | 'log2' | number | null;

export const featureChoice = () => z.union([z.enum(['sqrt', 'log2']), countOrShare()]).nullable();

export const maxFeatures = (byDefault: FeatureChoice) =>
  featureChoice()
    .default(byDefault)
    .describe('Features drawn at random for each split: a number, a share, "sqrt", "log2", or null for all of them.');

export const classCriterion = () =>
  z
    .enum(['gini', 'entropy', 'log_loss'])
    .default('gini')
    .describe('How mixed a node’s classes are judged to be; "log_loss" is the same as "entropy".');

export const regressionCriterion = () =>
  z
    .enum(['squared_error', 'friedman_mse', 'absolute_error', 'poisson'])
    .default('squared_error')
    .describe(
      'The error that splits reduce: "absolute_error" predicts medians, "poisson" suits counts, and "friedman_mse" is the same as "squared_error".',
    );

export const forestClassWeight = () =>
  z
    .union([z.enum(['balanced', 'balanced_subsample']), z.record(z.string(), z.number().min(0))])
    .nullable()
    .default(null)
    .describe(
      'How much each class counts: "balanced" weighs classes inversely to their size, "balanced_subsample" does so among each tree’s own rows, or give a weight per label.',
    );

/** The parameters of every model made of exact trees. */
export const growthParams = (depth: number | null = null) => ({
  max_depth: maxDepth(depth),
  min_samples_split: countOrShare(2)
    .default(2)
    .describe('The fewest rows that a node needs to be split: a number, or a share of all rows.'),
  min_samples_leaf: countOrShare()
    .default(1)
    .describe('The fewest rows in a leaf: a number, or a share of all rows. Larger is smoother.'),
  min_weight_fraction_leaf: z
    .number()
    .min(0)
    .max(0.5)
    .default(0)
    .describe('The smallest share of the rows’ total weight in a leaf.'),
  max_leaf_nodes: maxLeafNodes(null),
  min_impurity_decrease: z
    .number()
    .min(0)
    .default(0)
    .describe('A split must lower the impurity, weighted by the node’s share of the rows, by this much.'),
  ccp_alpha: z
    .number()
    .min(0)
    .default(0)
    .describe('The price of a leaf in cost-complexity pruning. Larger prunes more; 0 prunes nothing.'),
});

/** What bagging and random forests share. */
export const ensembleParams = (trees: number) => ({
  n_estimators: treeTotal(trees, 'The number of trees. More is steadier and slower.'),
  max_samples: countOrShare()
    .nullable()
    .default(null)
    .describe('Rows drawn for each tree: a number, a share, or null for as many as there are.'),
  ...growthParams(),
  oob_score: z.boolean().optional().describe('No effect: mlpipe scores by cross-validation.'),
  warm_start: warmStart(),
  random_state: randomState(),
  ...ignoredParams(),
});

export const noConstraint = () => z.null().optional().describe('Only null: such constraints are not offered.');

export type GrowthParams = ParamsOf<ReturnType<typeof growthParams>>;

export function criterionNamed(name: Criterion | 'log_loss' | 'friedman_mse'): Criterion {
  return name === 'log_loss' ? 'entropy' : name === 'friedman_mse' ? 'squared_error' : name;
}

export function featureCount(choice: FeatureChoice, features: number): number {
  if (choice === null) return features;
  if (choice === 'sqrt') return Math.max(1, Math.floor(Math.sqrt(features)));
  if (choice === 'log2') return Math.max(1, Math.floor(Math.log2(features)));
  return choice < 1 ? Math.max(1, Math.floor(choice * features)) : Math.min(choice, features);
}

function minLeafRows({ min_samples_leaf: least }: GrowthParams, rows: number): number {
  return least < 1 ? Math.ceil(least * rows) : Math.min(least, rows);
}

export function rulesOf(params: GrowthParams, rows: number, maxFeatures: number, randomCuts = false): GrowthRules {
  return {
    randomCuts,
    maxFeatures,
    maxLeaves: Math.min(params.max_leaf_nodes ?? 0, UNLIMITED),
    minLeafRows: minLeafRows(params, rows),
    minLeafShare: params.min_weight_fraction_leaf,
  };
}

export function limitsOf(params: GrowthParams, rows: number): Limits {
  const least = params.min_samples_split;
  const minSplitRows = Math.max(least <= 1 ? Math.ceil(least * rows) : least, 2 * minLeafRows(params, rows));
  return {
    maxDepth: Math.min(params.max_depth ?? UNLIMITED, UNLIMITED),
    minSplitRows: Math.min(minSplitRows, UNLIMITED),
    minGain: params.min_impurity_decrease,
    alpha: params.ccp_alpha,
  };
}
