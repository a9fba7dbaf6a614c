import { advantage, METRICS, type MetricName } from '../../foundation/base/metrics';
import { scorePrediction, type Outcome } from '../../learn/evaluation/metrics';
import { studentQuantile } from '../../learn/evaluation/uncertainty';
import type { Prediction } from '../../learn/models/model';
import { RandomState } from '../../foundation/numeric/random';
import { standardDeviation } from '../../foundation/numeric/summary';
import { weightedScorer } from './weighted-scores';

export interface PairedDifference {
  readonly metric: MetricName;
  /** The candidate's score less the reference's, whichever direction is better. */
  readonly difference: number;
  /** 95% confidence. */
  readonly interval: readonly [low: number, high: number];
  /** `better` or `worse` only when the interval leaves out 0; `same` when no resample tells the two apart. */
  readonly verdict: 'better' | 'worse' | 'unclear' | 'same';
  readonly resamples: number;
}

/** Two predictions of the same rows, in the same order. */
export interface Pairing {
  readonly y: Float64Array;
  readonly candidate: Prediction;
  readonly reference: Prediction;
  readonly outcome: Outcome;
  readonly metrics: readonly MetricName[];
}

const SEED = 0;
const MOST_RESAMPLES = 2000;
const FEWEST_RESAMPLES = 50;
const FEWEST_FOR_PERCENTILES = 1000;
const ROW_VISITS = 4e7;
/** Fewer rows than this resample into too few different sets to say anything. */
const FEWEST_ROWS = 5;
const ROUNDING = 1e-12;

/** The work of one resample, in visits to a row. */
export function resampleCost({ y, outcome, metrics }: Pairing): number {
  const classes = outcome.classes.length;
  const ranksEachClass = classes > 2 && metrics.some((metric) => METRICS[metric].needs === 'ranking');
  return y.length * (ranksEachClass ? classes : 1) + classes ** 2;
}

/**
 * The paired bootstrap: both models are scored on the same resamples of the rows, so what they get wrong together
 * cancels. The interval is the percentile one. A test set too large for enough resamples has a normal difference,
 * and gets the bootstrap standard error, which needs far fewer (Efron and Tibshirani, 1993, section 6.4).
 */
export function pairedDifferences(pairing: Pairing): PairedDifference[] {
  const { y, candidate, reference, outcome } = pairing;
  const [own, other] = [candidate, reference].map((each) => scorePrediction(y, each, outcome, pairing.metrics));
  const metrics = pairing.metrics.filter((metric) => own[metric] !== undefined && other[metric] !== undefined);
  if (y.length < FEWEST_ROWS || metrics.length === 0) return [];

  const affordable = Math.floor(ROW_VISITS / resampleCost(pairing));
  const resamples = Math.max(FEWEST_RESAMPLES, Math.min(MOST_RESAMPLES, affordable));
  const scorers = [candidate, reference].map((each) => weightedScorer(y, each, outcome, metrics));
  const random = new RandomState(SEED);
  const weights = new Int32Array(y.length);
  const draws = metrics.map((): number[] => []);
  for (let resample = 0; resample < resamples; resample++) {
    weights.fill(0);
    for (let i = 0; i < weights.length; i++) weights[random.below(weights.length)]++;
    const [a, b] = scorers.map((scorer) => scorer(weights));
    metrics.forEach((metric, index) => {
      const difference = (a[metric] ?? NaN) - (b[metric] ?? NaN);
      if (Number.isFinite(difference)) draws[index].push(difference);
    });
  }

  return metrics.flatMap((metric, index) => {
    const drawn = Float64Array.from(draws[index]).sort();
    if (drawn.length < 2) return [];
    const difference = own[metric]! - other[metric]!;
    const margin = studentQuantile(drawn.length - 1) * standardDeviation(drawn, 1);
    const interval: PairedDifference['interval'] =
      resamples >= FEWEST_FOR_PERCENTILES
        ? [quantile(drawn, 0.025), quantile(drawn, 0.975)]
        : [difference - margin, difference + margin];
    return { metric, difference, interval, verdict: verdictOf(metric, interval), resamples: drawn.length };
  });
}

function quantile(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const below = Math.floor(position);
  return sorted[below] + (position - below) * (sorted[Math.ceil(position)] - sorted[below]);
}

function verdictOf(metric: MetricName, interval: PairedDifference['interval']): PairedDifference['verdict'] {
  const gains = interval.map((end) => advantage(metric, end, 0));
  if (gains.every((gain) => Math.abs(gain) <= ROUNDING)) return 'same';
  if (gains.every((gain) => gain > ROUNDING)) return 'better';
  return gains.every((gain) => gain < -ROUNDING) ? 'worse' : 'unclear';
}
