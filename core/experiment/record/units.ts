import { indexRange } from '../../foundation/numeric/random';
import type { RowSet, Run } from './run';

/** Rows that count as one piece of evidence, because they are not independent. */
export interface ResamplingUnits {
  readonly kind: 'groups' | 'blocks';
  /** A number for each row, equal within a unit. */
  readonly ofRow: Int32Array;
}

/** The bootstrap gives no interval from fewer. Between these two, the count grows as the cube root of the rows. */
const FEWEST_BLOCKS = 5;
const MOST_BLOCKS = 20;

/** The groups or blocks of time that a run's held-out rows fall into. Undefined where rows stand alone. */
export function unitsOf({ pipeline }: Run, { lines, groups, times }: RowSet): ResamplingUnits | undefined {
  if (groups) return { kind: 'groups', ofRow: groups };
  return pipeline.split.order === undefined ? undefined : { kind: 'blocks', ofRow: blocksOf(lines.length, times) };
}

/** Few and long, since a block must outlast what its rows have in common. Rows are in time order, and a moment is never cut. */
function blocksOf(rows: number, times?: Float64Array): Int32Array {
  const count = Math.max(FEWEST_BLOCKS, Math.min(MOST_BLOCKS, Math.round(Math.cbrt(rows))));
  const blocks = indexRange(rows).map((row) => Math.floor((row * count) / rows));
  for (let row = 1; times && row < rows; row++) if (times[row] === times[row - 1]) blocks[row] = blocks[row - 1];
  return blocks;
}
