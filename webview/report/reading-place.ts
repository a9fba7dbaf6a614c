// A fix opens the pipeline file beside the report, which halves its width. Cards then stack and the page grows, and the
// browser keeps the distance scrolled, not what was being read.

const LANDMARKS = 'section[aria-label], figure[aria-label]';
/** These stay in view wherever the page is, so they mark no place. */
const STICKY = '.model-bar, .threshold, .stale';

interface Place {
  /** Finds it again, since it may have been redrawn. */
  readonly selector: string;
  readonly top: number;
  readonly pageWidth: number;
}

const topOf = (element: Element): number => element.getBoundingClientRect().top;
const isInView = (element: Element): boolean => topOf(element) >= 0 && topOf(element) < innerHeight;

/** The control that was last used if it is in view, and otherwise the first section or figure that starts there. */
function placeInView(): Place | undefined {
  const focused = document.activeElement;
  const isUsed = focused?.hasAttribute('data-key') && !focused.closest(STICKY) && isInView(focused);
  const element = isUsed ? focused : [...document.querySelectorAll(LANDMARKS)].find(isInView);
  if (!element || scrollY === 0) return undefined;
  const attribute = isUsed ? 'data-key' : 'aria-label';
  const selector = `${element.localName}[${attribute}="${CSS.escape(element.getAttribute(attribute)!)}"]`;
  return { selector, top: topOf(element), pageWidth: innerWidth };
}

export function keepReadingPlace(): void {
  let place: Place | undefined;
  const note = (): void => {
    // A change of width scrolls the page too, before it is reported.
    if (!place || place.pageWidth === innerWidth) place = placeInView();
  };
  addEventListener('scroll', note, { passive: true });
  addEventListener('focusin', note);
  addEventListener('resize', () => {
    if (!place || place.pageWidth === innerWidth) return;
    const element = document.querySelector(place.selector);
    if (element) scrollBy(0, topOf(element) - place.top);
    place = { ...place, pageWidth: innerWidth };
  });
}
