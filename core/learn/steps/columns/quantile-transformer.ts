import * as z from 'zod';
import { sortNumbers } from '../../../foundation/numeric/ordering';
import { sortedQuantile } from '../../../foundation/numeric/quantiles';
import { RandomState } from '../../../foundation/numeric/random';
import { type NumberColumn, takeNumbers } from '../../../table/table';
import { randomState } from '../../models/common-params';
import { copyParam } from '../common-params';
import { normalQuantile } from '../normal';
import { countUpTo, evenlySpaced, presentValues, refuseInfinite } from '../statistics';
import { defineColumnStep, numbers } from '../step';

export interface QuantileState {
  /** At evenly spaced shares from 0 to 1. Empty for a column that had no values. */
  readonly quantiles: Float64Array;
  readonly normal: boolean;
}

/** For normal output: a value this near an end counts as that end, and no share is nearer to 0 or 1. */
export const EDGE = 1e-7;
export const LEAST_SHARE = EDGE - Number.EPSILON;

export const quantileTransformer = defineColumnStep({
  type: 'QuantileTransformer',
  summary:
    'Replaces each value with its rank, spread evenly from 0 to 1 or as a normal distribution. Use it to tame outliers and odd shapes before a network or a model that measures distances.',
  accepts: ['numeric'],
  traits: { rescales: true },
  params: () => ({
    n_quantiles: z
      .int()
      .min(1)
      .default(1000)
      .describe('How many points of the distribution to keep; at most one for each row.'),
    output_distribution: z.enum(['uniform', 'normal']).default('uniform').describe('The shape of the result.'),
    subsample: z
      .int()
      .min(1)
      .nullable()
      .default(10_000)
      .describe('Learns from at most this many random rows; null uses all.'),
    random_state: randomState(),
    ignore_implicit_zeros: z.literal(false).optional().describe('No effect: only false.'),
    ...copyParam(),
  }),
  check: ({ n_quantiles, subsample }) =>
    subsample !== null && n_quantiles > subsample
      ? { param: 'n_quantiles', message: 'n_quantiles is more than subsample; lower it, or set subsample to null.' }
      : undefined,

  fit({ n_quantiles, output_distribution, subsample, random_state }, column: NumberColumn): QuantileState {
    refuseInfinite(column);
    const rows = column.values.length;
    const sample =
      subsample !== null && subsample < rows
        ? takeNumbers(column.values, new RandomState(random_state ?? 0).permutation(rows).subarray(0, subsample))
        : column.values;
    const sorted = sortNumbers(presentValues(sample));
    // By way of percentages, as scikit-learn goes: the rounding decides which quantiles tie.
    const shares = evenlySpaced(0, 1, sorted.length && Math.min(n_quantiles, rows)).map((share) => (share * 100) / 100);
    return {
      quantiles: Float64Array.from(shares, (share) => sortedQuantile(sorted, share)),
      normal: output_distribution === 'normal',
    };
  },

  apply({ quantiles, normal }, { values }) {
    const last = quantiles.length - 1;
    const middles = middlePlaces(quantiles);
    const edge = normal ? EDGE : 0;
    const shares = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) {
      const x = values[row];
      let share: number;
      if (Number.isNaN(x) || last < 0) share = NaN;
      else if (x <= quantiles[0] || x - edge < quantiles[0]) share = 0;
      else if (x >= quantiles[last] || x + edge > quantiles[last]) share = 1;
      else {
        const at = countUpTo(quantiles, x) - 1;
        share =
          (x === quantiles[at] ? middles[at] : at + (x - quantiles[at]) / (quantiles[at + 1] - quantiles[at])) / last;
      }
      shares[row] = normal ? normalQuantile(Math.min(Math.max(share, LEAST_SHARE), 1 - LEAST_SHARE)) : share;
    }
    return [numbers(shares)];
  },
});

/** For each quantile, the place halfway back to the first that equals it. */
export function middlePlaces(quantiles: Float64Array): Float64Array {
  let first = 0;
  return quantiles.map((quantile, at) => ((first = quantile === quantiles[first] ? first : at) + at) / 2);
}
