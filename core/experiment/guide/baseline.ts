// The baseline is the best that can be done without looking at a column, which depends on the metric.
import { nearestQuantile } from '../../foundation/numeric/quantiles';
import { roundingUnit } from '../../learn/evaluation/metrics/rounding';
import type { Params } from '../../foundation/base/params';
import { indexRange } from '../../foundation/numeric/random';
import { mean, sum } from '../../foundation/numeric/summary';
import { advantage, METRICS, type MetricName } from '../../learn/evaluation/metrics/registry';
import { scorePrediction, type TargetClasses, type Truth } from '../../learn/evaluation/score';
import { takeNumbers } from '../../table/table';
import { everyNth } from '../dataset/sample-rows';

export interface Guessed extends TargetClasses {
  readonly train: Truth;
}

interface Guess {
  readonly params: Params;
  readonly score: number | undefined;
}

/** Judges a model in place of a leading metric that is won by guessing. */
export const FAIR_METRIC: MetricName = 'balanced_accuracy';

/** Each guess is scored on these. They place a quantile to within a point or two. */
const SAMPLE_ROWS = 5000;
/** For errors that are relative or lopsided, which a low or a high guess suits best. */
const QUANTILES = [0.01, 0.05, 0.1, 0.25, 0.4, 0.6, 0.75, 0.9, 0.95, 0.99];
/** Any other value must gain this share on the mean and the median to be worth explaining. */
const WORTHWHILE = 0.02;
/** Scores closer than this are equal, and the plainer guess is kept. */
const ROUNDING = 1e-9;

export const perfectScore = (metric: MetricName): number => (METRICS[metric].lowerIsBetter ? 0 : 1);

/** The dummy model's parameters for this metric; none where its defaults do as well as any. */
export function baselineParams(metric: MetricName, target: Guessed): Params {
  if (METRICS[metric].needs !== 'predictions') return {};
  const guesses = target.classes.length ? classGuesses(metric, target) : valueGuesses(metric, target);
  return guesses.reduce((best, guess) => {
    if (guess.score === undefined) return best;
    if (best.score === undefined) return guess;
    const least = target.classes.length || guess.params.strategy === 'median' ? ROUNDING : WORTHWHILE;
    const needed = least * Math.abs(best.score) + ROUNDING * roundingUnit(metric, [best.score]);
    return advantage(metric, guess.score, best.score) > needed ? guess : best;
  }).params;
}

/** Whether some guess scores perfectly, as always saying yes does on recall. No model can then beat the baseline. */
export function isWonByGuessing(metric: MetricName, target: Guessed): boolean {
  if (METRICS[metric].needs !== 'predictions' || target.classes.length === 0) return false;
  const perfect = perfectScore(metric);
  return classGuesses(metric, target).some(({ score }) => score !== undefined && Math.abs(score - perfect) < ROUNDING);
}

/** The score, on average, of predictions that have nothing to do with the truth. Each list has a number for each class. */
export function chanceScore(
  metric: MetricName,
  target: TargetClasses,
  truths: readonly number[],
  predictions: readonly number[],
): number | undefined {
  const cells = Float64Array.from(indexRange(truths.length ** 2));
  const y = cells.map((cell) => Math.floor(cell / truths.length));
  const values = cells.map((cell) => cell % truths.length);
  const total = sum(truths) * sum(predictions);
  const weights = cells.map((cell) => (truths[y[cell]] * predictions[values[cell]]) / total);
  return scorePrediction({ y, weights }, { values }, target, [metric])[metric];
}

function classGuesses(metric: MetricName, target: Guessed): Guess[] {
  const { classes, positive, train } = target;
  const totals = classes.map(() => 0);
  train.y.forEach((k, row) => (totals[k] += train.weights?.[row] ?? 1));
  const guess = (params: Params, given: number[]): Guess => ({
    params,
    score: chanceScore(metric, target, totals, given),
  });
  const only = (chosen: number): number[] => classes.map((_, k) => Number(k === chosen));
  return [
    guess({}, only(totals.indexOf(Math.max(...totals)))),
    ...(positive === undefined ? [] : [guess({ strategy: 'constant', constant: classes[positive] }, only(positive))]),
    guess({ strategy: 'stratified' }, totals),
  ];
}

function valueGuesses(metric: MetricName, target: Guessed): Guess[] {
  const { y: all, weights: allWeights } = target.train;
  const rows = everyNth(all.length, SAMPLE_ROWS);
  const truth = { y: takeNumbers(all, rows), weights: allWeights && takeNumbers(allWeights, rows) };
  const sorted = truth.y.toSorted();
  const guess = (params: Params, value: number): Guess => ({
    params,
    score: scorePrediction(truth, { values: new Float64Array(rows.length).fill(value) }, target, [metric])[metric],
  });
  const at = (share: number): number => nearestQuantile(sorted, share);
  const middle = Number(((at(0) + at(1)) / 2).toPrecision(4));
  return [
    guess({}, mean(truth.y, truth.weights)),
    guess({ strategy: 'median' }, at(0.5)),
    ...QUANTILES.map((quantile) => guess({ strategy: 'quantile', quantile }, at(quantile))),
    guess({ strategy: 'constant', constant: middle }, middle),
  ];
}
