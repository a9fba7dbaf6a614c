// The plain containers that styles/page.css, styles/card.css and figures.css lay out.
import { h, type Child } from './dom';

function container(tag: 'div' | 'p', className: string): (...children: Child[]) => HTMLElement {
  return (...children) => h(tag, { class: className }, children);
}

export const cardGrid = container('div', 'cards');
export const stack = container('div', 'stack');
export const figureStack = container('div', 'figures');
export const toolbar = container('div', 'toolbar');
export const mutedLine = container('p', 'muted');
export const captionLine = container('p', 'caption');

export const iconLine = (picture: Child, ...text: Child[]): HTMLElement =>
  h('p', { class: 'finding-line' }, picture, h('span', {}, text));
