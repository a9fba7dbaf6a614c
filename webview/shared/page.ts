import './styles/index.css';
import { inEditor, remembered } from './channel';
import { h } from './dom';
import { installHover } from './hover';
import { installTheme } from './theme';

/** Sets up the styles, theme, hover and scroll memory of a panel, and returns the element to draw in. */
export function startPage(): HTMLElement {
  installTheme(inEditor);
  const root = document.body.appendChild(h('main'));
  installHover();
  keepScrollPosition(root);
  return root;
}

/** A restored page fills in gradually, so it scrolls back each time that it grows, until the user takes over. */
function keepScrollPosition(root: HTMLElement): void {
  const position = remembered('scroll', 0);
  const wanted = position.get();
  const growth = new ResizeObserver(() => scrollTo(0, wanted));
  if (wanted > 0) growth.observe(root);
  let restoring = wanted > 0;
  const yieldToUser = (): void => {
    growth.disconnect();
    restoring = false;
  };
  for (const type of ['wheel', 'pointerdown', 'keydown'])
    addEventListener(type, yieldToUser, { once: true, capture: true });
  addEventListener('scrollend', () => restoring || position.set(scrollY));
}
