/** Text is always set as text, so a user's label can never become markup. Empty values are skipped. */
export type Child = Node | string | number | false | null | undefined | readonly Child[];

export interface Props {
  readonly class?: string;
  /** Shown on hover and on keyboard focus. It makes the element focusable. */
  readonly explain?: string;
  /** Identifies a control across redraws, so that it keeps the keyboard focus. */
  readonly key?: string;
  readonly attributes?: Readonly<Record<string, string | number | boolean | undefined>>;
  /** Set through the object model, because the content policy forbids style attributes. */
  readonly style?: Readonly<Record<string, string>>;
  readonly on?: { readonly [Type in keyof HTMLElementEventMap]?: (event: HTMLElementEventMap[Type]) => void };
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  props: Props = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return decorate(document.createElement(tag), props, ...children);
}

export function decorate<Element extends HTMLElement>(element: Element, props: Props, ...children: Child[]): Element {
  if (props.class) element.className = props.class;
  if (props.key !== undefined) element.dataset.key = props.key;
  if (props.explain) {
    element.setAttribute('aria-description', props.explain);
    if (element.tabIndex < 0) element.tabIndex = 0;
  }
  for (const [name, value] of Object.entries(props.attributes ?? {})) {
    if (value === undefined || (value === false && !name.startsWith('aria-'))) continue;
    element.setAttribute(name, String(value));
  }
  for (const [name, value] of Object.entries(props.style ?? {})) element.style.setProperty(name, value);
  for (const [type, listener] of Object.entries(props.on ?? {})) {
    element.addEventListener(type, listener as EventListener);
  }
  element.append(...flatten(children));
  return element;
}

function flatten(child: Child): (Node | string)[] {
  if (child === false || child === null || child === undefined) return [];
  if (child instanceof Node) return [child];
  return typeof child === 'object' ? child.flatMap(flatten) : [String(child)];
}

/** Replaces an element's content. The focus returns to the control with the same `key`. */
export function fill(container: HTMLElement, ...children: Child[]): void {
  const focused = document.activeElement;
  const key = focused instanceof HTMLElement && container.contains(focused) ? focused.dataset.key : undefined;
  container.replaceChildren(...flatten(children));
  if (key === undefined) return;
  container.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

export function classNames(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}

/** Passes over the second click of a double-click, which would act twice, or on whatever has taken the first's place. */
export function singleClick(act: () => void): (event: MouseEvent) => void {
  return ({ detail }) => detail > 1 || act();
}
