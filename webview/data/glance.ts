import type { Distribution } from '../../core/views/explore/distribution';
import { h } from '../shared/dom';

/** A smaller share would be narrower than the gap beside it. */
const THINNEST = 0.02;

/** A distribution at the size of a word. The row's text says the same, so screen readers skip it. */
export function glance(distribution: Distribution): HTMLElement {
  const attributes = { 'aria-hidden': true };
  if (distribution.kind === 'histogram') {
    const tallest = Math.max(...distribution.counts);
    const bar = (count: number) => h('i', { style: { height: count ? `max(1px, ${(100 * count) / tallest}%)` : '0' } });
    return h('div', { class: 'glance bins', attributes }, distribution.counts.map(bar));
  }
  const part = (count: number, kind?: string) => h('i', { class: kind, style: { 'flex-grow': String(count) } });
  const total = distribution.values.reduce((sum, { count }) => sum + count, distribution.others.count);
  const shown = distribution.values.map(({ count }) => count).filter((count) => count >= THINNEST * total);
  const rest = shown.reduce((left, count) => left - count, total);
  return h(
    'div',
    { class: 'glance shares', attributes },
    shown.map((count) => part(count)),
    rest > 0 && part(rest, 'others'),
  );
}
