import * as z from 'zod';
import { quote } from '../../foundation/base/text';
import {
  type CodedColumn,
  type Column,
  COLUMN_TYPES,
  type ColumnType,
  isCoded,
  MISSING_CODE,
  type NumberColumn,
  sortLabels,
} from '../../table/table';
import { type CellValue, cellValue, copyParam, levelNamed } from './common-params';
import { commonest, isWhole, momentsOf, quantilesOf, tallyOf } from './statistics';
import { type Cells, defineColumnStep, numbers } from './step';

export interface ImputerState {
  /** Null for a column that was empty in training, which is dropped. */
  readonly fill: number | string | null;
  readonly indicator: boolean;
  /** A value that counts as missing too. */
  readonly marker: CellValue | null;
}

const STRATEGIES = ['mean', 'median', 'most_frequent', 'constant'] as const;
type Strategy = (typeof STRATEGIES)[number];
export const indicatorName = (name: string) => `missingindicator_${name}`;

export const simpleImputer = defineColumnStep({
  type: 'SimpleImputer',
  summary:
    'Fills each missing value with one learned from the column, such as its mean. Use it before any model that needs complete rows.',
  accepts: COLUMN_TYPES,
  traits: { fillsGaps: true },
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
  outputs: ({ fill, indicator }, name) => [
    ...(fill === null ? [] : [name]),
    ...(indicator ? [indicatorName(name)] : []),
  ],
  occasionalOutputs: (name) => [name, indicatorName(name)],
  apply({ fill, indicator, marker }, raw) {
    const column = blankOut(raw, marker);
    const outputs: Cells[] = [];
    if (fill !== null) {
      if (countMissing(column) === 0) outputs.push(column);
      else outputs.push(isCoded(column) ? fillCodes(column, String(fill)) : fillNumbers(column, Number(fill)));
    }
    if (indicator) outputs.push(numbers(markMissing(column)));
    return outputs;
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
  const value = values[commonest(counts)];
  return isCoded(column) ? column.levels[value] : value;
}

function blankOut(column: Column, marker: CellValue | null): Column {
  if (marker === null) return column;
  if (!isCoded(column)) return { ...column, values: column.values.map((value) => (value === marker ? NaN : value)) };
  const blank = column.levels.indexOf(levelNamed(marker, column.levels));
  return { ...column, codes: column.codes.map((code) => (code === blank ? MISSING_CODE : code)) };
}

function countMissing(column: Column): number {
  let missing = 0;
  if (isCoded(column)) {
    const { codes } = column;
    for (let row = 0; row < codes.length; row++) if (codes[row] === MISSING_CODE) missing++;
  } else if (!column.sparse || !isWhole(column.sparse)) {
    const { values } = column;
    for (let row = 0; row < values.length; row++) if (values[row] !== values[row]) missing++;
  }
  return missing;
}

export function markMissing(column: Column): Float64Array {
  const marks = new Float64Array(isCoded(column) ? column.codes.length : column.values.length);
  if (isCoded(column)) for (let row = 0; row < marks.length; row++) marks[row] = +(column.codes[row] === MISSING_CODE);
  else for (let row = 0; row < marks.length; row++) marks[row] = +Number.isNaN(column.values[row]);
  return marks;
}

function fillNumbers({ type, values }: NumberColumn, fill: number): Cells {
  const filled = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) filled[row] = values[row] === values[row] ? values[row] : fill;
  return { type, values: filled };
}

function fillCodes({ type, codes, levels: known }: CodedColumn, fill: string): Cells {
  const levels = known.includes(fill) ? known : sortLabels([...known, fill]);
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const recode = new Int32Array([fill, ...known].map((level) => codeOf.get(level)!));
  const filled = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) filled[row] = recode[codes[row] + 1];
  return { type, codes: filled, levels };
}
