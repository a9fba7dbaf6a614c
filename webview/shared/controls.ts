import { classNames, h, type Child } from './dom';
import { icon } from './icons';
import { spinner } from './toolkit';

export interface Choice<Value> {
  readonly value: Value;
  readonly label: string;
}

/** A labelled native list, which stays quick and searchable by typing with hundreds of choices. */
export function dropdown<Value>(
  label: string,
  choices: readonly Choice<Value>[],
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
  choices: readonly Choice<Value>[],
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
  return h('button', { class: 'link', key, explain, on: { click: onClick } }, content);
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
