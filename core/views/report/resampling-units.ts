import type { Run } from '../../experiment/record/run';
import { unitsOf, type ResamplingUnits } from '../../experiment/record/units';
import { indexRange } from '../../foundation/numeric/random';
import { takeIntegers } from '../../table/table';

/** Those of the test rows, in the file's order. */
export async function resamplingUnits(run: Run): Promise<ResamplingUnits | undefined> {
  const { test } = await run.rows();
  const units = unitsOf(run, test);
  const inFileOrder = indexRange(test.lines.length).sort((a, b) => test.lines[a] - test.lines[b]);
  return units && { ...units, ofRow: takeIntegers(units.ofRow, inFileOrder) };
}
