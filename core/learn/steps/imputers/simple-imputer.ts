import * as z from 'zod';
import { quote } from '../../../foundation/base/text';
import { type Column, COLUMN_TYPES, type ColumnType, isCoded } from '../../../table/table';
import { type CellValue, levelNamed } from '../cell-value';
import { cellValue, copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import { momentsOf, quantilesOf, tallyOf } from '../statistics';
import { blankOut, countMissing, type ImputerState } from './fitted';

const STRATEGIES = ['mean', 'median', 'most_frequent', 'constant'] as const;
type Strategy = (typeof STRATEGIES)[number];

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
    add_indicator: z
      .boolean()
      .default(false)
      .describe('Adds a 0/1 column, missingindicator_NAME, for each column that had missing values in training.'),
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
    else context.warn(`Column ${quote(column.name)} has no values in the rows being fitted, so it was dropped.`);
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
