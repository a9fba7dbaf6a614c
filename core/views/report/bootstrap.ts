import type { ResamplingUnits } from '../../experiment/record/units';
import { sortedQuantile } from '../../foundation/numeric/quantiles';
import { roundingUnit } from '../../learn/evaluation/metrics/rounding';
import { advantage, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { type TargetClasses, scoresOf, type Truth } from '../../learn/evaluation/score';
import { rowsByCode } from '../../learn/evaluation/strata';
import { studentQuantile } from '../../learn/evaluation/uncertainty';
import type { Prediction } from '../../learn/models/model';
import { RandomState } from '../../foundation/numeric/random';
import { standardDeviation } from '../../foundation/numeric/summary';
import { ScoredRows } from '../../learn/evaluation/scored-rows';

export interface PairedDifference {
  readonly metric: MetricName;
  /** The candidate's score less the reference's, whichever direction is better. */
  readonly difference: number;
  /** 95% confidence. */
  readonly interval: readonly [low: number, high: number];
  /** `better` or `worse` only when the interval leaves out 0; `same` when no resample tells the two apart. */
  readonly verdict: 'better' | 'worse' | 'unclear' | 'same';
  readonly resamples: number;
  readonly resampled: 'rows' | ResamplingUnits['kind'];
}

/** Two predictions of the same rows, in the same order. */
export interface Pairing extends Truth {
  readonly candidate: Prediction;
  readonly reference: Prediction;
  readonly target: TargetClasses;
  readonly metrics: readonly MetricName[];
  readonly units?: ResamplingUnits;
}

const SEED = 0;
/** The ends of a 95% interval then rest on 50 resamples each. A standard error needs far fewer. */
const MOST_RESAMPLES = 2000;
const FEWEST_RESAMPLES = 50;
const FEWEST_FOR_PERCENTILES = 1000;
/** The work that one comparison may take, which sets the number of resamples for a large test set. */
const ROW_VISITS = 4e7;
/** Fewer rows, groups or blocks than this resample into too few different sets to say anything. */
const FEWEST_UNITS = 5;
const ROUNDING = 1e-12;

/** The work of one resample, in visits to a row. */
export function resampleCost({ y, target, metrics }: Pairing): number {
  const classes = target.classes.length;
  const ranksEachClass = classes > 2 && metrics.some((metric) => METRICS[metric].needs === 'ranking');
  return y.length * (ranksEachClass ? classes : 1) + classes ** 2;
}

/**
 * The paired bootstrap: both models are scored on the same resamples of the rows, so what they get wrong together
 * cancels. The interval is the percentile one. A test set too large for enough resamples has a normal difference,
 * and gets the bootstrap standard error, which needs far fewer (Efron and Tibshirani, 1993, section 6.4). So do
 * groups and blocks, which are often so few that percentiles would be too narrow: Student's t then counts them.
 */
export function pairedDifferences(pairing: Pairing): PairedDifference[] {
  const { y, candidate, reference, target } = pairing;
  const scored = [candidate, reference].map((each) => new ScoredRows(y, each, target, pairing.weights));
  const [own, other] = scored.map((rows) => scoresOf(rows, pairing.metrics));
  const metrics = pairing.metrics.filter((metric) => own[metric] !== undefined && other[metric] !== undefined);
  const units = pairing.units && rowsByCode(pairing.units.ofRow);
  const count = units?.length ?? y.length;
  if (count < FEWEST_UNITS || metrics.length === 0) return [];

  const affordable = Math.floor(ROW_VISITS / resampleCost(pairing));
  const resamples = Math.max(FEWEST_RESAMPLES, Math.min(MOST_RESAMPLES, affordable));

  const random = new RandomState(SEED);
  const weights = new Float64Array(y.length);
  const draws = metrics.map((): number[] => []);
  for (let resample = 0; resample < resamples; resample++) {
    weights.fill(0);
    if (units) for (let i = 0; i < count; i++) for (const row of units[random.below(count)]) weights[row]++;
    else for (let i = 0; i < count; i++) weights[random.below(count)]++;
    if (pairing.weights) for (let row = 0; row < y.length; row++) weights[row] *= pairing.weights[row];
    const [a, b] = scored.map((rows) => scoresOf(rows.reweighted(weights), metrics));
    metrics.forEach((metric, index) => {
      const difference = (a[metric] ?? NaN) - (b[metric] ?? NaN);
      if (Number.isFinite(difference)) draws[index].push(difference);
    });
  }

  return metrics.flatMap((metric, index) => {
    const drawn = Float64Array.from(draws[index]).sort();
    if (drawn.length < 2) return [];
    const difference = own[metric]! - other[metric]!;
    const error = standardDeviation(drawn, 1) * (units ? Math.sqrt(count / (count - 1)) : 1);
    const margin = studentQuantile(Math.min(count, drawn.length) - 1) * error;
    const interval: PairedDifference['interval'] =
      resamples >= FEWEST_FOR_PERCENTILES && !units
        ? [sortedQuantile(drawn, 0.025), sortedQuantile(drawn, 0.975)]
        : [difference - margin, difference + margin];
    const resampled = pairing.units?.kind ?? 'rows';
    return {
      metric,
      difference,
      interval,
      verdict: verdictOfInterval(metric, interval, other[metric]),
      resamples: drawn.length,
      resampled,
    };
  });
}

export function verdictOfInterval(
  metric: MetricName,
  interval: PairedDifference['interval'],
  score: number | undefined,
): PairedDifference['verdict'] {
  const unit = roundingUnit(metric, [score]) || 1;
  const gains = interval.map((end) => advantage(metric, end, 0) / unit);
  if (gains.every((gain) => Math.abs(gain) <= ROUNDING)) return 'same';
  if (gains.every((gain) => gain > ROUNDING)) return 'better';
  return gains.every((gain) => gain < -ROUNDING) ? 'worse' : 'unclear';
}
