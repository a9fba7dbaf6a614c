import type { Run } from '../../experiment/record/run';
import { indexRange } from '../../foundation/numeric/random';
import { takeIntegers } from '../../table/table';
import type { ResamplingUnits } from './bootstrap';

/** The bootstrap gives no interval from fewer. Between these two, the count grows as the cube root of the rows. */
const FEWEST_BLOCKS = 5;
const MOST_BLOCKS = 20;

/** The groups or blocks of time that the test rows fall into, in the file's order. Undefined where rows stand alone. */
export async function resamplingUnits(run: Run): Promise<ResamplingUnits | undefined> {
  const { test } = await run.rows();
  const { lines, groups, times } = test;
  const inFileOrder = indexRange(lines.length).sort((a, b) => lines[a] - lines[b]);
  if (groups) return { kind: 'groups', ofRow: takeIntegers(groups, inFileOrder) };
  if (run.pipeline.split.order === undefined) return undefined;
  return { kind: 'blocks', ofRow: takeIntegers(blocksOf(lines.length, times), inFileOrder) };
}

/** Few and long, since a block must outlast what its rows have in common. Rows are in time order, and a moment is never cut. */
function blocksOf(rows: number, times?: Float64Array): Int32Array {
  const count = Math.max(FEWEST_BLOCKS, Math.min(MOST_BLOCKS, Math.round(Math.cbrt(rows))));
  const blocks = indexRange(rows).map((row) => Math.floor((row * count) / rows));
  for (let row = 1; times && row < rows; row++) if (times[row] === times[row - 1]) blocks[row] = blocks[row - 1];
  return blocks;
}
