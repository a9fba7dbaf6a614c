// The grid on which the kernel rules out far rows before it measures any exactly.
import { roundUp } from '../../../foundation/numeric/kernel';
import { steadyMean } from '../../../foundation/numeric/vectors';

/** Twice this, squared, fits a whole number of 32 bits. */
const MOST_STEPS = 23_000;
/** With fewer features the tree prunes well by itself, and fewer queries do not repay rounding every stored row. */
const FEWEST_FEATURES = 10;
const FEWEST_QUERIES = 32;
/** The screen passes sixteen rows if one is near, so it needs many rows for each neighbour. */
const ROWS_PER_NEIGHBOUR = 100;

interface Grid {
  readonly centre: Float64Array;
  readonly stepsPerUnit: number;
}

type Columns = readonly Float64Array[];

function farthestSquare(columns: Columns, centre: Float64Array): number {
  const squares = new Float64Array(columns[0].length);
  columns.forEach((column, j) => {
    for (let row = 0; row < column.length; row++) squares[row] += (column[row] - centre[j]) * (column[row] - centre[j]);
  });
  return squares.reduce((most, square) => Math.max(most, square), 0);
}

/** Undefined where screening would not repay its cost, or where squares come near the ends of what a double holds. */
export function gridFor(stored: Columns, queries: Columns, neighbours: number): Grid | undefined {
  const isSmall = stored[0].length < ROWS_PER_NEIGHBOUR * neighbours || queries[0].length < FEWEST_QUERIES;
  if (isSmall || stored.length < FEWEST_FEATURES) return undefined;
  const centre = Float64Array.from(stored, (column) => steadyMean(column));
  const radius = Math.sqrt(Math.max(farthestSquare(stored, centre), farthestSquare(queries, centre)));
  // Rounding may lengthen a row by half a step along each feature.
  const steps = MOST_STEPS - Math.sqrt(stored.length) / 2;
  return radius > 1e-100 && radius < 1e100 ? { centre, stepsPerUnit: steps / radius } : undefined;
}

export function screenBytes(rows: number, features: number): number {
  return roundUp(rows, 16) * (4 + 2 * roundUp(features, 4));
}

/** The numbers at the end of a query's record that hold it rounded. */
export function roundedLength(features: number): number {
  return roundUp(roundUp(features, 4) / 4 + 2, 2);
}
