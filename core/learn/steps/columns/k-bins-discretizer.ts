import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { RandomState } from '../../../foundation/numeric/random';
import type { NumberColumn } from '../../../table/table';
import { randomState, optionalLimit } from '../../models/common-params';
import { defineColumnStep } from '../define';
import { checkListPerColumn } from '../encoders/categories';
import { evenlySpaced } from '../statistics';
import { clusterEdges, QUANTILE_METHODS, quantileEdges } from './bin-edges';
import { type BinsState, completeValues } from './fitted';

/** As in scikit-learn, narrower bins are merged. */
const NARROWEST = 1e-8;
const binCount = () => z.int().min(2).max(10_000);

export const kBinsDiscretizer = defineColumnStep({
  type: 'KBinsDiscretizer',
  summary:
    'Cuts each column into ranges, and gives a 0/1 column for each or the range’s number. Use it to let a linear model treat each range on its own.',
  accepts: ['numeric'],
  // Below this, most bins would be merged.
  traits: { sizes: { least: 1e-7, most: SQUARABLE.most } },
  params: () => ({
    n_bins: z
      .union([binCount(), z.array(binCount())])
      .default(5)
      .describe('How many ranges; or a list, with one number for each column.'),
    encode: z
      .enum(['onehot', 'onehot-dense', 'ordinal'])
      .default('onehot')
      .describe('"ordinal" gives the range’s number, from 0; the others give a 0/1 column for each range.'),
    strategy: z
      .enum(['quantile', 'uniform', 'kmeans'])
      .default('quantile')
      .describe('Ranges with equal numbers of rows, with equal widths, or around clusters of values.'),
    quantile_method: z
      .enum(QUANTILE_METHODS)
      .default('averaged_inverted_cdf')
      .describe('NumPy’s rule for a quantile between two values.'),
    subsample: optionalLimit(200_000).describe('Learns from at most this many random rows; null uses all.'),
    random_state: randomState(),
    dtype: z.string().nullable().optional().describe('No effect: outputs are always 64-bit numbers.'),
  }),
  checkColumns: ({ n_bins }, names) => checkListPerColumn('n_bins', n_bins, names),

  fit(
    { n_bins, encode, strategy, quantile_method, subsample, random_state },
    column: NumberColumn,
    { position },
  ): BinsState {
    const values = completeValues(column);
    const random = new RandomState(random_state ?? 0);
    const sorted =
      subsample !== null && subsample < values.length
        ? new Float64Array(subsample).map(() => values[random.below(values.length)]).sort()
        : values.toSorted();
    const bins = typeof n_bins === 'number' ? n_bins : n_bins[position];
    const [low, high] = [sorted[0], sorted.at(-1)!];
    const oneHot = encode !== 'ordinal';
    if (low === high) return { edges: [], oneHot };
    if (strategy === 'uniform') return { edges: evenlySpaced(low, high, bins + 1).slice(1, -1), oneHot };
    const edges = strategy === 'kmeans' ? clusterEdges(sorted, bins) : quantileEdges(sorted, bins, quantile_method);
    return { edges: edges.filter((edge, i) => i === 0 || edge - edges[i - 1] > NARROWEST).slice(1, -1), oneHot };
  },
});
