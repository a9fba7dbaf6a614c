// Columns whose numbers are too large, too small or too close together for a model's arithmetic.
import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { extentOfValues, outsideSizes, SQUARABLE } from '../../foundation/numeric/magnitude';
import type { Matrix, ModelTraits } from './model';

/** As in scikit-learn, a tree does not cut between values that are closer than this. */
const SMALLEST_GAP = 1e-7;
/** The gap between single-precision numbers, as a share of their size. */
const SINGLE_GAP = 2 ** -23;
/** A column that spans fewer gaps than this has lost much of its detail. */
const FEWEST_GAPS = 100;
/** A spread below this share of the values is the rounding error of a constant. */
const ROUNDING = 1e-15;

/** Whether a tree would take different values of the column for one, all across its range or beyond 3.4e38. */
export function blursInSinglePrecision(values: Float64Array): boolean {
  const { min, max } = extentOfValues(values);
  const size = Math.max(-min, max);
  if (!(max - min > ROUNDING * size)) return false;
  if (Math.fround(size) === Infinity) {
    // One huge value that stands for "no data" does no harm.
    const huge = values.filter((value) => Number.isFinite(value) && !Number.isFinite(Math.fround(value)));
    return huge.some((value) => Math.abs(value) !== Math.abs(huge[0]));
  }
  if (max - min < FEWEST_GAPS * SMALLEST_GAP) return true;
  return (
    max - min < FEWEST_GAPS * SINGLE_GAP * size && values.some((value) => Math.abs(Math.fround(value) - value) > 0)
  );
}

/** About the first column that the model cannot use properly. */
export function sizeWarning({ precision }: ModelTraits, { columns, sparse, names }: Matrix): string | undefined {
  if (precision === 'ranks') return undefined;
  for (const [at, values] of columns.entries()) {
    const column = `Column ${quote(names[at])}`;
    if (precision === 'single') {
      if (!blursInSinglePrecision(values)) continue;
      return `${column} loses its detail in trees, which keep 7 digits, gaps above 1e-7 and sizes up to 3e38; add a StandardScaler step.`;
    }
    const problem = outsideSizes(extentOfValues(sparse?.[at]?.values ?? values, sparse?.[at]?.fill), SQUARABLE);
    if (problem)
      return `${column} holds numbers too ${problem} to square, which spoils the fit; add a StandardScaler step.`;
  }
  return undefined;
}

/** Below the largest double by enough to be summed over any table. */
const LARGEST_SQUARE = 1e290;

/** Refuses a column whose squares would overflow and turn the whole fit into NaN. */
export function checkMeanSquare(meanSquare: number, x: Matrix, column: number): number {
  if (meanSquare < LARGEST_SQUARE) return meanSquare;
  throw new InputError(
    `Column ${quote(x.names[column])} holds numbers too large to square; add a StandardScaler or Log step.`,
  );
}
