import { h } from './dom';

/** A pointer that only passes over something opens no hover. */
const DELAY_MS = 350;
const MARGIN = 6;

/** One hover for the page, in the editor's style. It shows the `explain` text of whatever is pointed at or focused. */
export function installHover(): void {
  const hover = document.body.appendChild(h('div', { class: 'hover', attributes: { role: 'tooltip', hidden: true } }));
  let anchor: Element | undefined;
  let timer: number | undefined;

  const show = (): void => {
    if (!anchor?.isConnected) return;
    hover.textContent = anchor.getAttribute('aria-description');
    hover.hidden = false;
    hover.style.left = '0';
    const { left, top, bottom } = anchor.getBoundingClientRect();
    const fitsBelow = bottom + MARGIN + hover.offsetHeight <= innerHeight;
    const rightmost = document.documentElement.clientWidth - hover.offsetWidth - MARGIN;
    hover.style.left = `${Math.max(MARGIN, Math.min(left, rightmost))}px`;
    hover.style.top = `${fitsBelow ? bottom + MARGIN : top - MARGIN - hover.offsetHeight}px`;
  };
  const pointAt = (target: EventTarget | null): void => {
    const next = (target instanceof Element && target.closest('[aria-description]')) || undefined;
    if (next === anchor) return;
    anchor = next;
    hover.hidden = true;
    clearTimeout(timer);
    if (anchor) timer = window.setTimeout(show, DELAY_MS);
  };

  // Not `pointerover`, which also fires when the keyboard scrolls the page under a resting pointer.
  addEventListener('pointermove', (event) => pointAt(event.target));
  addEventListener('focusin', (event) => {
    if ((event.composedPath()[0] as Element).matches(':focus-visible')) pointAt(event.target);
  });
  addEventListener('focusout', () => pointAt(null));
  addEventListener('keydown', (event) => event.key === 'Escape' && pointAt(null));
  addEventListener('scroll', () => hover.hidden || show(), { capture: true, passive: true });
  document.documentElement.addEventListener('pointerleave', () => pointAt(null));
}
