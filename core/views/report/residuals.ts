import { mean, standardDeviation } from '../../foundation/numeric/summary';
import { sampleRows, type PredictedRows } from './scored-rows';

export interface Residuals {
  readonly rows: number;
  /** A seeded sample when there are too many rows to draw. */
  readonly points: readonly (readonly [actual: number, predicted: number, line: number])[];
  /** Of the true value less the predicted one, over every row. */
  readonly histogram: readonly { readonly from: number; readonly to: number; readonly rows: number }[];
  readonly mean: number;
  readonly std: number;
}

/** More would only overprint each other. */
const MOST_POINTS = 2000;

export function residualPlot({ y, lines, prediction }: PredictedRows): Residuals {
  const residuals = y.map((actual, row) => actual - prediction.values[row]);
  return {
    rows: y.length,
    points: Array.from(sampleRows(y.length, MOST_POINTS), (row) => [y[row], prediction.values[row], lines[row]]),
    histogram: histogramAboutZero(residuals.filter(Number.isFinite)),
    mean: mean(residuals),
    std: standardDeviation(residuals),
  };
}

/** Bins of a round width with an edge at 0, so that no bar mixes predictions that are too high and too low. */
function histogramAboutZero(values: Float64Array): Residuals['histogram'] {
  const low = values.reduce((a, b) => Math.min(a, b), 0);
  const high = values.reduce((a, b) => Math.max(a, b), 0);
  const rough = (high - low || 1) / Math.min(60, Math.max(10, 2 * Math.sqrt(values.length)));
  const power = 10 ** Math.floor(Math.log10(rough));
  const width = power * ([1, 2, 2.5, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / width);
  const counts = new Array<number>(Math.floor(high / width) - first + 1).fill(0);
  for (const value of values) counts[Math.floor(value / width) - first]++;
  const edge = (bin: number): number => Number(((first + bin) * width).toPrecision(12));
  return counts.map((rows, bin) => ({ from: edge(bin), to: edge(bin + 1), rows }));
}
