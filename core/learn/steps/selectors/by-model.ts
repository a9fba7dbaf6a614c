import * as z from 'zod';
import { risingOrder } from '../../../foundation/numeric/ordering';
import { sortedQuantile } from '../../../foundation/numeric/quantiles';
import { mean } from '../../../foundation/numeric/summary';
import { ignoredParams, type WrittenEstimator, openShare } from '../../models/common-params';
import { defineTableStep } from '../define';
import { selected } from './fitted';
import { checkEstimator, estimatorParam, importancesOf } from './importances';

const SCALED = /^\s*(?:(\d+\.?\d*|\.\d+)\s*\*\s*)?(mean|median)\s*$/;
/** scikit-learn's threshold for a model with an l1 penalty. */
const NOT_ZERO = 1e-5;

export const selectFromModel = defineTableStep({
  type: 'SelectFromModel',
  summary:
    'Fits a model, and keeps the columns that it leans on most. Use it with Lasso or an l1 penalty on scaled columns, or with a forest.',
  accepts: ['numeric'],
  params: () => ({
    estimator: estimatorParam(),
    threshold: z
      .union([z.number(), z.string().regex(SCALED)])
      .nullable()
      .default(null)
      .describe(
        'The least importance: a number, "mean", "median" or such as "1.25*mean". null is 1e-5 for an l1 penalty, else "mean".',
      ),
    max_features: z
      .int()
      .min(0)
      .nullable()
      .default(null)
      .describe('Keeps at most this many; with a threshold of 0, exactly this many.'),
    norm_order: z.int().min(1).default(1).describe('The norm that joins a column’s coefficients for several classes.'),
    prefit: z.literal(false).optional().describe('No effect: only false.'),
  }),
  check: checkEstimator,
  fit({ estimator, threshold, max_features, norm_order }, input, context) {
    const scores = importancesOf(estimator, input, norm_order, context);
    const least = leastScore(threshold ?? (zeroesCoefficients(estimator) ? NOT_ZERO : 'mean'), scores);
    const best = risingOrder(scores.map((score) => -score)).slice(0, max_features ?? undefined);
    return selected(best.filter((at) => scores[at] >= least));
  },
});

/** Whether it has an l1 penalty, by scikit-learn's own rule, which goes by the class's name. */
export function zeroesCoefficients({ type, params = {} }: WrittenEstimator): boolean {
  const isMixed = !type.startsWith('SGD') && (params.penalty === undefined || params.penalty === 'elasticnet');
  return (
    type.includes('Lasso') ||
    params.penalty === 'l1' ||
    (isMixed && String(params.l1_ratio ?? params.l1_ratios) === '1')
  );
}

function leastScore(threshold: number | string, scores: Float64Array): number {
  if (typeof threshold === 'number') return threshold;
  const [, factor = 1, centre] = SCALED.exec(threshold)!;
  return Number(factor) * (centre === 'mean' ? mean(scores) : sortedQuantile(scores.toSorted(), 0.5));
}

const countOrShare = () => z.union([z.int().min(1), openShare()]);

export const rfe = defineTableStep({
  type: 'RFE',
  summary:
    'Fits a model again and again, each time dropping the columns that it leans on least. Use it to find a small set of columns that work together.',
  accepts: ['numeric'],
  params: () => ({
    estimator: estimatorParam(),
    n_features_to_select: countOrShare()
      .nullable()
      .default(null)
      .describe('How many to keep, or below 1 what share; null keeps half.'),
    step: countOrShare().default(1).describe('How many to drop after each fit, or below 1 what share of them all.'),
    verbose: ignoredParams().verbose,
  }),
  check: checkEstimator,
  fit({ estimator, n_features_to_select, step }, input, context) {
    const { rows, columns } = input.table;
    const counted = (amount: number) => Math.max(1, amount < 1 ? Math.floor(amount * columns.length) : amount);
    const wanted = counted(n_features_to_select ?? 0.5);
    // Every round would repeat a warning.
    const warnings = new Set<string>();
    const quiet = { ...context, warn: (message: string) => void warnings.add(message) };
    let kept = [...columns.keys()];
    while (kept.length > wanted) {
      const table = { rows, columns: kept.map((at) => columns[at]) };
      const order = risingOrder(importancesOf(estimator, { ...input, table }, 2, quiet));
      const dropped = new Set(order.slice(0, Math.min(counted(step), kept.length - wanted)));
      kept = kept.filter((_, at) => !dropped.has(at));
    }
    for (const message of warnings) context.warn(message);
    return selected(kept);
  },
});
