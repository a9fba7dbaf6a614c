import type { MetricName } from '../../learn/evaluation/metrics/registry';
import { type Run } from '../../experiment/record/run';
import { unitsOf, type ResamplingUnits } from '../../experiment/record/units';
import { indexRange } from '../../foundation/numeric/random';
import { takeIntegers } from '../../table/table';
import type { PairedDifference } from './bootstrap';
import type { RunAndModel } from './compare-folds';
import { computeDifferences } from './routines';
import { inFileOrder, scoredRows, targetClassesOf } from './scored-rows';

/** `entry` less `reference`, for two models that were tested on the same lines. */
export async function differencesOnTestRows(
  entry: RunAndModel,
  reference: RunAndModel,
  metrics: readonly MetricName[],
  signal?: AbortSignal,
): Promise<PairedDifference[]> {
  const [{ y, weights, prediction }, other] = await Promise.all(
    [entry, reference].map(async ({ run, result }) => inFileOrder(await scoredRows(run, result.name, 'test'))),
  );
  // The same lines can be read differently, as with another decimal mark.
  if (y.some((value, row) => value !== other.y[row])) return [];
  const target = targetClassesOf(reference.run.record);
  const units = (await resamplingUnits(reference.run)) ?? (await resamplingUnits(entry.run));
  const pairing = { y, weights, candidate: prediction, reference: other.prediction, target, metrics, units };
  return computeDifferences(pairing, signal);
}

/** Those of the test rows, in the file's order. */
async function resamplingUnits(run: Run): Promise<ResamplingUnits | undefined> {
  const { test } = await run.rows();
  const units = unitsOf(run, test);
  const order = indexRange(test.lines.length).sort((a, b) => test.lines[a] - test.lines[b]);
  return units && { ...units, ofRow: takeIntegers(units.ofRow, order) };
}
