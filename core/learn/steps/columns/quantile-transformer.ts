import * as z from 'zod';
import { sortNumbers } from '../../../foundation/numeric/ordering';
import { sortedQuantile } from '../../../foundation/numeric/quantiles';
import { RandomState } from '../../../foundation/numeric/random';
import { type NumberColumn, takeNumbers } from '../../../table/table';
import { copyParam, randomState, optionalLimit } from '../../models/common-params';
import { defineColumnStep } from '../define';
import { evenlySpaced, presentValues, refuseInfinite } from '../statistics';
import type { QuantileState } from './fitted';

export const quantileTransformer = defineColumnStep({
  type: 'QuantileTransformer',
  summary:
    'Replaces each value with its rank, spread evenly from 0 to 1 or as a normal distribution. Use it to tame outliers and odd shapes before a network or a model that measures distances.',
  accepts: ['numeric'],
  params: () => ({
    n_quantiles: z
      .int()
      .min(1)
      .default(1000)
      .describe('How many points of the distribution to keep; at most one for each row.'),
    output_distribution: z.enum(['uniform', 'normal']).default('uniform').describe('The shape of the result.'),
    subsample: optionalLimit(10_000).describe('Learns from at most this many random rows; null uses all.'),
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
});
