import type { Distribution } from '../../core/explore/distribution';
import { h } from '../shared/dom';

/** A distribution at the size of a word. The row's text says the same, so screen readers skip it. */
export function glance(distribution: Distribution): HTMLElement {
  const attributes = { 'aria-hidden': true };
  if (distribution.kind === 'histogram') {
    const tallest = Math.max(...distribution.counts);
    const bar = (count: number) => h('i', { style: { height: count ? `max(1px, ${(100 * count) / tallest}%)` : '0' } });
    return h('div', { class: 'glance bins', attributes }, distribution.counts.map(bar));
  }
  const part = (count: number, kind?: string) => h('i', { class: kind, style: { 'flex-grow': String(count) } });
  const { values, others } = distribution;
  return h(
    'div',
    { class: 'glance shares', attributes },
    values.map(({ count }) => part(count)),
    others.count > 0 && part(others.count, 'others'),
  );
}
