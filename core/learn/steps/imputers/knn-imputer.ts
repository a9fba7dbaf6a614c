import * as z from 'zod';
import { quote } from '../../../foundation/base/text';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { copyParam } from '../common-params';
import { defineTableStep } from '../define';
import { momentsOf } from '../statistics';
import { type KnnImputerState, markedValues } from './fitted';

export const knnImputer = defineTableStep({
  type: 'KNNImputer',
  summary:
    'Fills each missing value with the average of the most similar rows that have one. Use it after scaling, on a table of modest size whose columns are related.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    n_neighbors: z.int().min(1).default(5).describe('How many similar rows to average.'),
    weights: z.enum(['uniform', 'distance']).default('uniform').describe('Whether nearer rows count for more.'),
    add_indicator: z
      .boolean()
      .default(false)
      .describe('Adds a 0/1 column, missingindicator_NAME, for each column that had missing values in training.'),
    keep_empty_features: z
      .boolean()
      .default(false)
      .describe('Keeps a column that is wholly missing in training, as zeros.'),
    missing_values: z
      .number()
      .nullable()
      .default(null)
      .describe('A value to treat as missing, as well as empty cells.'),
    metric: z.literal('nan_euclidean').optional().describe('No effect: it is the only one.'),
    ...copyParam(),
  }),
  fit(params, { table }, context) {
    const donors = markedValues(table, params.missing_values);
    const moments = donors.map((values) => momentsOf({ name: '', type: 'numeric', values }));
    const kept = [...donors.keys()].filter((j) => params.keep_empty_features || moments[j].count > 0);
    for (const [j, { name }] of table.columns.entries())
      if (!kept.includes(j))
        context.warn(`Column ${quote(name)} has no values in the rows being fitted, so it was dropped.`);
    const state: KnnImputerState = {
      neighbours: params.n_neighbors,
      byDistance: params.weights === 'distance',
      marker: params.missing_values,
      // A copy, since a column may be a view of the whole file's.
      donors: donors.map((values) => values.slice()),
      means: moments.map(({ mean }) => mean),
      kept,
      marked: [...donors.keys()].filter((j) => params.add_indicator && moments[j].count < table.rows),
    };
    return { state };
  },
});
