import { InputError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/text';
import type { Matrix } from '../model';

/** Below the largest double by enough to be summed over any table. */
const LARGEST_SQUARE = 1e290;

/** Refuses a column whose squares would overflow and turn the whole fit into NaN. */
export function checkMeanSquare(meanSquare: number, x: Matrix, column: number): number {
  if (meanSquare < LARGEST_SQUARE) return meanSquare;
  throw new InputError(
    `Column ${quote(x.names[column])} holds numbers too large to square; add a StandardScaler or Log step.`,
  );
}
