import type { Spread } from '../../core/views/explore/spread';
import { h, type Child } from '../shared/dom';
import { formatNumber } from '../shared/format';
import { formatValue } from './labels';

/** The mean of a centred column is rounding error, which would print as 3e-17. */
function cleaned(value: number, { min, max }: Spread): number {
  return Math.abs(value) < (max - min) * 1e-12 ? 0 : value;
}

export function spreadFigures(spread: Spread, isDate: boolean): HTMLElement {
  const show = (value: number | undefined) =>
    value === undefined ? undefined : formatValue(cleaned(value, spread), isDate);
  const figures: [string, Child][] = [
    ['Minimum', show(spread.min)],
    ['Lower quartile', show(spread.q1)],
    ['Median', show(spread.median)],
    ['Upper quartile', show(spread.q3)],
    ['Maximum', show(spread.max)],
    ['Mean', show(spread.mean)],
    ['Std. deviation', show(spread.std)],
    ['Skewness', spread.skewness?.toFixed(2).replace('-0.00', '0.00')],
  ];
  return h(
    'dl',
    { class: 'figures' },
    figures.map(([name, value]) => value !== undefined && h('div', {}, h('dt', {}, name), h('dd', {}, value))),
  );
}

export function spreadLine(spread: Spread): string | undefined {
  const { mean, std, skewness } = spread;
  if (mean === undefined) return undefined;
  const skew = skewness === undefined ? '' : ` · skewness ${formatNumber(Number(skewness.toFixed(2)))}`;
  return `Mean ${formatValue(cleaned(mean, spread))} · std. deviation ${formatValue(std ?? 0)}${skew}`;
}
