import { formatScore, METRICS, type MetricName } from '../../core/base/metrics';
import type { PairedDifference } from '../../core/report/bootstrap';
import { h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';

export const INTERVAL_EXPLANATION =
  'The range in which the true difference probably lies, found by scoring both models again on many random resamples of the same test rows (a paired bootstrap). If it includes zero, these rows cannot tell the two apart.';

export const CV_EXPLANATION =
  'The mean score over the folds of the training rows, each scored by a model that had not seen it, ± the standard deviation between folds. It chooses the parameters and the winner, so that the test rows choose nothing.';

/** The metric's name, and the scale when that is not the target's own. */
export function metricLabel(metric: MetricName, transform: string | undefined): string {
  return METRICS[metric].label + (transform ? ` (${transform} scale)` : '');
}

export function meanAndSpread(score: { mean: number; std: number } | undefined): Child {
  return score ? [formatScore(score.mean), h('span', { class: 'spread' }, ` ± ${formatScore(score.std)}`)] : '–';
}

export function verdictIcon(verdict: PairedDifference['verdict']): SVGElement {
  return icon(verdict === 'better' ? 'pass' : verdict === 'worse' ? 'warning' : 'info');
}

/** An interval drawn against zero: a bar that clears the upright line is a difference that is not noise. */
export function intervalBar(difference: number, [low, high]: readonly [number, number], colour: string): HTMLElement {
  const [from, to] = [Math.min(0, low, difference), Math.max(0, high, difference)];
  const at = (value: number): string => `${4 + (92 * (value - from)) / (to - from || 1)}%`;
  return h(
    'div',
    { class: 'interval', style: { '--colour': colour }, attributes: { 'aria-hidden': true } },
    h('span', { class: 'range', style: { left: at(low), right: `calc(100% - ${at(high)})` } }),
    h('span', { class: 'zero', style: { left: at(0) } }, '0'),
    h('span', { class: 'estimate', style: { left: at(difference) } }),
  );
}
