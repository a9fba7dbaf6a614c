import { featuresHeldOut } from '../../experiment/dataset/held-rows';
import type { Run } from '../../experiment/record/run';
import { nearestQuantile } from '../../foundation/numeric/quantiles';
import { indexRange } from '../../foundation/numeric/random';
import { mean } from '../../foundation/numeric/summary';
import { shareInterval } from '../../learn/evaluation/uncertainty';
import { boundsAt, type Calibration } from './intervals';
import { inOwnUnit } from './summary';

/** How intervals did on the held-out rows, in the target's own unit. */
export interface Coverage {
  readonly rows: number;
  readonly covered: number;
  /** Wilson's 95% interval for `covered`. */
  readonly luck: readonly [low: number, high: number];
  /** The tenth, fiftieth and ninetieth percentiles of the intervals' widths. */
  readonly widths: readonly number[];
  /** Evenly spaced among the rows in order of their predictions. */
  readonly points: readonly { line: number; actual: number; predicted: number; low: number; high: number }[];
  readonly notes: readonly string[];
}

/** More intervals than this would overlap in the chart. */
const MOST_POINTS = 100;

export async function coverageOf(run: Run, model: string, calibration: Calibration, level: number): Promise<Coverage> {
  const [{ test }, { test: prediction }] = await Promise.all([run.rows(), run.predictions(model)]);
  const { dataset, notes } = calibration;
  const [truth, predicted] = [test.y, prediction.values].map((values) => inOwnUnit(run.record, values));
  const rows = truth.length;
  const features = dataset ? featuresHeldOut(dataset, test.lines) : { rows, columns: [] };
  const { low, high } = boundsAt(calibration, level)(features, predicted);
  const covered = mean(truth.map((actual, row) => Number(actual >= low[row] && actual <= high[row])));
  const widths = high.map((end, row) => end - low[row]).sort();
  const order = indexRange(rows).sort((a, b) => predicted[a] - predicted[b]);
  const count = Math.min(rows, MOST_POINTS);
  const points = Array.from({ length: count }, (_, point) => {
    const row = order[Math.floor(((point + 0.5) * rows) / count)];
    return { line: test.lines[row], actual: truth[row], predicted: predicted[row], low: low[row], high: high[row] };
  });
  return {
    rows,
    covered,
    luck: shareInterval(covered, rows),
    widths: [0.1, 0.5, 0.9].map((share) => nearestQuantile(widths, share)),
    points,
    notes: notes.map(({ message }) => message),
  };
}
