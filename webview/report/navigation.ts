import { h, type Child } from '../shared/dom';
import { live, Signal } from '../shared/signals';

export const SECTIONS = [
  'Result',
  'Leaderboard',
  'Drivers',
  'Why this row',
  'Predictions',
  'Weak spots',
  'Search',
  'Data',
];
/** A section counts as the present one once its top has passed this many pixels from the window's. */
const READING_LINE = 140;

const sectionNamed = (title: string): HTMLElement | null => document.querySelector(`section[aria-label="${title}"]`);

/** The focus goes along, so that the keyboard carries on from there. */
export function jumpTo(title: string): void {
  const section = sectionNamed(title);
  if (!section) return;
  section.tabIndex = -1;
  section.focus({ preventScroll: true });
  if (title === SECTIONS[0]) scrollTo(0, 0);
  else section.scrollIntoView();
}

/** Offers the sections that are there, and marks the one in view. */
function updateLinks(): void {
  const links = [...document.querySelectorAll<HTMLElement>('.model-bar [data-section]')];
  const tops = links.map(({ dataset }) => sectionNamed(dataset.section!)?.getBoundingClientRect().top);
  const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 2;
  const current = Math.max(
    0,
    tops.findLastIndex((top) => top !== undefined && (isAtEnd || top < READING_LINE)),
  );
  links.forEach((each, at) => {
    each.hidden = tops[at] === undefined;
    each.setAttribute('aria-current', String(at === current));
  });
}

addEventListener('scroll', updateLinks, { passive: true });
new ResizeObserver(updateLinks).observe(document.body);

/** Holds `height` pixels, and starts on its content only when it is about to come into view. */
export function onceSeen(height: number, draw: () => Child): HTMLElement {
  const isSeen = new Signal(false);
  return live(() => {
    if (isSeen.get()) return draw();
    const holder = h('div', { class: 'card', style: { 'min-height': `${height}px` } });
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      isSeen.set(true);
    });
    observer.observe(holder);
    return holder;
  });
}
