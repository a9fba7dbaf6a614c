import { formatScore, METRICS, type MetricName } from '../../core/learn/evaluation/metrics/registry';
import type { PairedDifference } from '../../core/views/report/bootstrap';
import { h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import { boundsOf } from './plot';

export const INTERVAL_EXPLANATION =
  'The range in which the true difference probably lies, found by scoring both models again on many random resamples of the same test rows (a paired bootstrap). If it includes zero, these rows cannot tell the two apart.';

export const CV_EXPLANATION =
  'The mean score over the folds of the training rows, each scored by a model that had not seen it, ± the standard deviation between folds. It chooses the parameters and the winner, so that the test rows choose nothing.';

/** The metric's name, and the scale when that is not the target's own. */
export function metricLabel(metric: MetricName, transform: string | undefined): string {
  return METRICS[metric].label + (transform ? ` (${transform} scale)` : '');
}

/** The same, after other words: `accuracy`, but still `ROC AUC`. */
export function metricInSentence(metric: MetricName, transform?: string): string {
  return metricLabel(metric, transform).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

/**
 * The number whose decimals a score's spread or difference takes. An RMSE of 0.00002 needs more decimals, since the
 * target's unit is small; an R² of 0.00002 is just about zero, and keeps the usual four.
 */
export function scaleLike(metric: MetricName, score: number | undefined): number | undefined {
  const { task, lowerIsBetter } = METRICS[metric];
  return task === 'regression' && lowerIsBetter ? score : Math.max(1, Math.abs(score ?? 1));
}

export function meanAndSpread(score: { mean: number; std: number } | undefined, metric?: MetricName): Child {
  const like = metric ? scaleLike(metric, score?.mean) : score?.mean;
  return score
    ? [formatScore(score.mean, like), h('span', { class: 'spread' }, ` ± ${formatScore(score.std, like)}`)]
    : '–';
}

export function verdictIcon(verdict: PairedDifference['verdict']): SVGElement {
  return icon(verdict === 'better' ? 'pass' : verdict === 'worse' ? 'warning' : 'info');
}

type Range = readonly [low: number, high: number];

const along = ([from, to]: Range, value: number): string => `${4 + (92 * (value - from)) / (to - from || 1)}%`;

/** A dot within a bar, on a line that spans `scale`. It repeats numbers that stand beside it, so screen readers skip it. */
export function rangeBar(value: number, [low, high]: Range, scale: Range, colour: string): HTMLElement {
  return h(
    'div',
    { class: 'interval', style: { '--colour': colour }, attributes: { 'aria-hidden': true } },
    h('span', { class: 'range', style: { left: along(scale, low), right: `calc(100% - ${along(scale, high)})` } }),
    h('span', { class: 'estimate', style: { left: along(scale, value) } }),
  );
}

/** An interval drawn against zero: a bar that clears the upright line is a difference that is not noise. */
export function intervalBar(difference: number, interval: Range, colour: string, scale = interval): HTMLElement {
  const spanned = boundsOf([0, difference, ...scale]);
  const bar = rangeBar(difference, interval, spanned, colour);
  bar.append(h('span', { class: 'zero', style: { left: along(spanned, 0) } }, '0'));
  return bar;
}
