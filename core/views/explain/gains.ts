import { sum } from '../../foundation/numeric/summary';
import { sweepThresholds } from '../../learn/evaluation/ranking';

export const GAIN_STEPS = 100;

/** The share of class `k` among the best-scored 0%, 1% … 100% of the rows. Rows that tie at a cut count in proportion. */
export function gainsOf(y: Float64Array, k: number, scores: Float64Array, weights?: Float64Array): number[] {
  const total = weights ? sum(weights) : y.length;
  const gains = [0];
  let [found, taken] = [0, 0];
  const take = (_: number, hits: number, alarms: number): void => {
    for (let cut; (cut = (gains.length * total) / GAIN_STEPS) <= hits + alarms && gains.length < GAIN_STEPS;)
      gains.push(found + ((hits - found) * (cut - taken)) / (hits + alarms - taken));
    [found, taken] = [hits, hits + alarms];
  };
  sweepThresholds(y, k, scores, take, weights);
  return [...gains, found].map((hits) => Math.round((1e6 * hits) / found) / 1e6);
}
