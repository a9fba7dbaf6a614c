import type { WrittenNumber } from '../cells/numbers';
import type { ColumnFormat, DecimalMark, TrainedColumn } from '../source';

/** What is known of a column before some of its rows are read. */
export interface KnownColumn {
  /** How the file's earlier rows were read. */
  readonly format: ColumnFormat;
  /** How the training file was. */
  readonly precedent: ColumnFormat | undefined;
  readonly trained: TrainedColumn | undefined;
}

/**
 * Which of two readings of some cells is more like the column in training. `gain` is positive if the second lies nearer to
 * the training range, and 0 if they are as near or the range is unknown. It is the mean logarithm of a ratio of sizes.
 */
export function compareReadings(
  first: readonly number[],
  second: readonly number[],
  { min = NaN, max = NaN }: Partial<TrainedColumn> = {},
): { gain: number; isSecondTypical: boolean } {
  const largest = Math.max(Math.abs(min), Math.abs(max));
  if (!(largest > 0)) return { gain: 0, isSecondTypical: false };
  const smallest = min * max > 0 ? Math.min(Math.abs(min), Math.abs(max)) : 0;
  const middle = (smallest + largest) / 2;
  const distance = (values: readonly number[], low: number, high: number): number => {
    const sizes = values.map(Math.abs).filter((size) => size > 0);
    return sizes.reduce((sum, size) => sum + Math.log(Math.max(1, size / high, low / size)), 0) / (sizes.length || 1);
  };
  return {
    gain: distance(first, smallest, largest) - distance(second, smallest, largest),
    isSecondTypical: distance(second, middle, middle) < distance(first, middle, middle),
  };
}

/** For numbers such as `1,234`, whose readings are a thousand times apart: the mark that brings them ten times nearer to training. */
export function markNearerTraining(
  numbers: readonly WrittenNumber[],
  trained?: TrainedColumn,
): DecimalMark | undefined {
  const [points, commas] = [numbers.map(({ point }) => point), numbers.map(({ comma }) => comma)];
  const { gain } = compareReadings(points, commas, trained);
  return Math.abs(gain) < Math.log(10) ? undefined : gain > 0 ? ',' : '.';
}
