import * as z from 'zod';
import { quote } from '../../../foundation/base/text';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { type Column, COLUMN_TYPES, type ColumnType, isCoded } from '../../../table/table';
import { type CellValue, levelNamed } from '../../models/cell-value';
import { cellValue, copyParam } from '../../models/common-params';
import { defineColumnStep, defineTableStep } from '../define';
import { momentsOf, quantilesOf, tallyOf } from '../statistics';
import { blankOut, countMissing, type ImputerState, type KnnImputerState, markedValues } from './fitted';

const STRATEGIES = ['mean', 'median', 'most_frequent', 'constant'] as const;
type Strategy = (typeof STRATEGIES)[number];

const addIndicator = () =>
  z
    .boolean()
    .default(false)
    .describe('Adds a 0/1 column, missingindicator_NAME, for each column that had missing values in training.');

const wasDropped = (name: string) => `Column ${quote(name)} has no values in the rows being fitted, so it was dropped.`;

export const simpleImputer = defineColumnStep({
  type: 'SimpleImputer',
  summary:
    'Fills each missing value with one learned from the column, such as its mean. Use it before any model that needs complete rows.',
  accepts: COLUMN_TYPES,
  params: () => ({
    strategy: z
      .enum(STRATEGIES)
      .default('mean')
      .describe('What to fill with. "mean" and "median" take numeric columns; the others take categories too.'),
    fill_value: cellValue()
      .nullable()
      .default(null)
      .describe('The value for "constant"; null means 0 for numbers and "missing_value" for categories.'),
    add_indicator: addIndicator(),
    keep_empty_features: z
      .boolean()
      .default(false)
      .describe('Keeps a column that is wholly missing in training, filled with 0 or the constant.'),
    missing_values: cellValue()
      .nullable()
      .default(null)
      .describe('A value to treat as missing, as well as empty cells.'),
    ...copyParam(),
  }),
  acceptsWith: ({ strategy, fill_value }) => fillableTypes(strategy, fill_value),
  typeFix: 'set strategy to "most_frequent", which takes any type',
  defaultTypes: ({ strategy, fill_value }) =>
    strategy === 'mean' || strategy === 'median' ? ['numeric'] : fillableTypes(strategy, fill_value),

  fit(params, raw, context): ImputerState {
    const column = blankOut(raw, params.missing_values);
    const rows = isCoded(column) ? column.codes.length : (column.sparse ?? column.values).length;
    const missing = countMissing(column);
    let fill: ImputerState['fill'] = null;
    if (missing < rows || (params.keep_empty_features && params.strategy === 'constant')) {
      fill = learnFill(column, params.strategy, params.fill_value);
    } else if (params.keep_empty_features) fill = isCoded(column) ? '0' : 0;
    else context.warn(wasDropped(column.name));
    return { fill, indicator: params.add_indicator && missing > 0, marker: params.missing_values };
  },
});

function fillableTypes(strategy: Strategy, constant: CellValue | null): readonly ColumnType[] {
  if (strategy === 'most_frequent') return COLUMN_TYPES;
  if (strategy !== 'constant') return ['numeric', 'date'];
  return typeof constant === 'string' ? ['categorical', 'text'] : ['numeric', 'categorical', 'text'];
}

function learnFill(column: Column, strategy: Strategy, constant: CellValue | null): number | string {
  if (strategy === 'constant')
    return isCoded(column) ? levelNamed(constant ?? 'missing_value', column.levels) : Number(constant ?? 0);
  if (!isCoded(column) && strategy === 'mean') return momentsOf(column).mean;
  if (!isCoded(column) && strategy === 'median') return quantilesOf(column, [0.5])[0];
  // The smallest value wins a tie.
  const { values, counts } = tallyOf(column);
  const value = values[counts.indexOf(counts.reduce((most, count) => Math.max(most, count)))];
  return isCoded(column) ? column.levels[value] : value;
}

export const knnImputer = defineTableStep({
  type: 'KNNImputer',
  summary:
    'Fills each missing value with the average of the most similar rows that have one. Use it after scaling, on a table of modest size whose columns are related.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    n_neighbors: z.int().min(1).default(5).describe('How many similar rows to average.'),
    weights: z.enum(['uniform', 'distance']).default('uniform').describe('Whether nearer rows count for more.'),
    add_indicator: addIndicator(),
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
    for (const [j, { name }] of table.columns.entries()) if (!kept.includes(j)) context.warn(wasDropped(name));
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
