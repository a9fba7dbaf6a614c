import { hasLines } from '../../core/foundation/base/file-names';
import { formatCount } from '../../core/foundation/base/text';
import { classNames, h, singleClick, type Child } from './dom';
import { icon, type IconName } from './icons';
import type { Signal } from './signals';
import { button, spinner } from './toolkit';

export interface Option<Value> {
  readonly value: Value;
  readonly label: string;
}

/** A labelled native list, which stays quick and searchable by typing with hundreds of choices. */
export function dropdown<Value>(
  label: string,
  choices: readonly Option<Value>[],
  selected: Value,
  onChange: (value: Value) => void,
): HTMLElement {
  const list = h(
    'select',
    {
      key: label,
      attributes: { 'aria-label': label },
      on: { change: () => onChange(choices[list.selectedIndex].value) },
    },
    choices.map((choice) => h('option', { attributes: { selected: choice.value === selected } }, choice.label)),
  );
  return h('label', { class: 'field' }, h('span', {}, label), list);
}

/** Two to four choices side by side. The caller redraws it with the new selection. */
export function segmented<Value>(
  label: string,
  choices: readonly Option<Value>[],
  selected: Value,
  onChange: (value: Value) => void,
): HTMLElement {
  return h(
    'div',
    { class: 'segmented', attributes: { role: 'group', 'aria-label': label } },
    choices.map(({ value, label: text }, position) =>
      h(
        'button',
        {
          key: `${label} ${position}`,
          attributes: { 'aria-pressed': value === selected },
          on: { click: () => onChange(value) },
        },
        text,
      ),
    ),
  );
}

export function searchBox(label: string, value: string, onInput: (text: string) => void): HTMLInputElement {
  const box: HTMLInputElement = h('input', {
    key: label,
    attributes: { type: 'search', placeholder: label, 'aria-label': label, value },
    on: { input: () => onInput(box.value) },
  });
  return box;
}

export interface NumberRules {
  readonly min: number;
  readonly isWhole?: boolean;
  /** For a number that means nothing until all of it is typed. */
  readonly waitsForEnter?: boolean;
}

/** `onChange` hears only of numbers that keep the rules. */
export function numberBox(
  label: string,
  value: number | undefined,
  rules: NumberRules,
  onChange: (value: number) => void,
) {
  const report = (): void => void (box.validity.valid && onChange(box.valueAsNumber));
  const box: HTMLInputElement = h('input', {
    key: label,
    attributes: { type: 'number', required: true, min: rules.min, step: rules.isWhole ? 1 : 'any', value },
    on: rules.waitsForEnter ? { change: report } : { input: report },
  });
  return h('label', { class: 'field' }, h('span', {}, label), box);
}

/** A minor action, drawn as a link. */
export function link(content: Child, onClick: () => void, explain?: string): HTMLElement {
  const key = typeof content === 'string' ? content : undefined;
  return h('button', { class: 'link', key, explain, on: { click: singleClick(onClick) } }, content);
}

/** Opens a line of a file, or shows the row of one that has no lines. */
export function goToLine(file: string, line: number, open: () => void): HTMLElement {
  return link(`${hasLines(file) ? 'Go to line' : 'Show row'} ${formatCount(line)}`, open);
}

export function closeButton(label: string, close: () => void): HTMLElement {
  return button(icon('close'), close, { appearance: 'icon', attributes: { 'aria-label': label } });
}

/** A pager's arrow. Without `onClick` it is off, but keeps the keyboard focus, which a disabled button would lose. */
export function arrowButton(label: string, picture: IconName, onClick: (() => void) | false, key = label): HTMLElement {
  const attributes = { 'aria-label': label, title: label, 'aria-disabled': !onClick };
  return h('button', { key, attributes, on: { click: () => onClick && onClick() } }, icon(picture));
}

/** Content that folds away under its summary, and remembers whether it was open. */
export function disclosure(
  isOpen: Signal<boolean>,
  props: { readonly class?: string; readonly key?: string },
  summary: Child,
  ...content: Child[]
): HTMLElement {
  const element: HTMLDetailsElement = h(
    'details',
    { class: props.class, attributes: { open: isOpen.peek() }, on: { toggle: () => isOpen.set(element.open) } },
    h('summary', { key: props.key }, summary),
    content,
  );
  return element;
}

/** A word that explains itself on hover and focus. */
export function term(text: string, explanation: string): HTMLElement {
  return h('span', { class: 'term', explain: explanation }, text);
}

export function badge(text: string, options: { tone?: 'warning' | 'accent'; explain?: string } = {}): HTMLElement {
  return h('span', { class: classNames('badge', options.tone), explain: options.explain }, text);
}

export function notice(level: 'info' | 'warning' | 'error', ...content: Child[]): HTMLElement {
  return h(
    'div',
    { class: `notice ${level}`, attributes: { role: level === 'error' ? 'alert' : 'note' } },
    icon(level),
    h('div', {}, content),
  );
}

export function busy(message: string): HTMLElement {
  return h('div', { class: 'busy', attributes: { role: 'status' } }, spinner(message), message);
}

/** A titled part of a page. `tools` sit at the right of the title. */
export function section(title: string, tools: Child, ...content: Child[]): HTMLElement {
  return h(
    'section',
    { attributes: { 'aria-label': title } },
    h('header', { class: 'section-header' }, h('h2', {}, title), h('div', { class: 'toolbar' }, tools)),
    content,
  );
}

export function facts(entries: readonly (readonly [name: Child, value: Child])[]): HTMLElement {
  return h(
    'dl',
    { class: 'facts' },
    entries.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]),
  );
}
