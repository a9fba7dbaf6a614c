// 30% is 30 as text and 0.3 in a workbook's cell. A column keeps one of the two scales, which for new data is that of training.
import { withoutNoise } from '../cells/numbers';
import type { ColumnFormat, TrainedColumn } from '../source';
import { compareReadings, type KnownColumn } from './trained-range';

type PercentScale = NonNullable<ColumnFormat['percent']>;

interface Percentages {
  /** The numbers that have a percent sign, without it. */
  readonly signed: readonly number[];
  /** The stored numbers, if the column has cells that a workbook shows as percentages. */
  readonly stored?: readonly number[];
}

interface Evidence {
  isSigned(row: number): boolean;
  /** The column has cells that a workbook shows as percentages. */
  readonly hasStored: boolean;
  readonly isNewData: boolean;
}

/** Rescales, in place, the percentages that are not on the column's scale. */
export function bringToOneScale(
  values: Float64Array,
  { isSigned, hasStored, isNewData }: Evidence,
  { format, precedent, trained }: KnownColumn,
): { percent?: PercentScale; changed: boolean } {
  if (!isNewData && format.unit !== '%') return { percent: 'fractions', changed: false };
  const [signed, bare]: number[][] = [[], []];
  for (let row = 0; row < values.length; row++)
    if (!Number.isNaN(values[row])) (isSigned(row) ? signed : bare).push(row);
  const valuesAt = (rows: number[]) => rows.map((row) => values[row]);
  const cells = { signed: valuesAt(signed), stored: hasStored ? valuesAt(bare) : undefined };
  const percent = format.percent ?? (isNewData ? scaleInTraining(cells, precedent, trained) : 'fractions');
  // Where training had the sign, the sheet has already scaled each cell that shows one.
  const rows = percent === 'fractions' ? signed : percent && hasStored && precedent?.unit !== '%' ? bare : [];
  for (const row of rows) values[row] = (percent === 'fractions' ? asFraction : asPoints)(values[row]);
  return { percent, changed: rows.length > 0 };
}

/** The scale for new data. Undefined if nothing tells, or there are no percentages: numbers then stay as they are. */
function scaleInTraining(
  { signed, stored }: Percentages,
  precedent: ColumnFormat | undefined,
  trained: TrainedColumn | undefined,
): PercentScale | undefined {
  if (precedent?.percent) return precedent.percent;
  if (precedent?.unit) return stored && precedent.unit === '%' ? 'points' : undefined;

  // Training had bare numbers, whose size shows which they were.
  const largest = Math.max(Math.abs(trained?.min ?? NaN), Math.abs(trained?.max ?? NaN));
  if (Number.isNaN(largest)) return undefined;
  if (stored) {
    const { gain, isSecondTypical } = compareReadings(stored, stored.map(asPoints), trained);
    return largest > 1 && (gain > 0 || (gain === 0 && isSecondTypical)) ? 'points' : 'fractions';
  }
  // Rates such as 0.4% are small enough to have been written as 0.4.
  const isFraction =
    largest <= 1
      ? signed.some((value) => Math.abs(value) >= Math.min(1, 2 * largest))
      : compareReadings(signed, signed.map(asFraction), trained).gain > 0;
  return isFraction ? 'fractions' : undefined;
}

const asFraction = (points: number): number => withoutNoise(points / 100);
export const asPoints = (fraction: number): number => withoutNoise(fraction * 100);
