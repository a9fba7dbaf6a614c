import { formatShortDate } from '../../core/foundation/base/times';
import type { Cell } from '../../core/views/explain/made-up-rows';
import type { Field } from '../../core/views/explain/what-if';
import { classNames, h, type Child } from '../shared/dom';
import { formatCell, shorten } from '../shared/format';
import { watch } from '../shared/signals';

const SLIDER_STEPS = 200;

/** A label and the controls that edit one cell. They follow `cell`, but are never redrawn, so typing is not disturbed. */
export function fieldRow(field: Field, cell: () => Cell, set: (cell: Cell) => void): HTMLElement {
  const { name, type, value } = field;
  const label = h('span', { class: 'name clipped', attributes: { title: name } }, name);
  const controls =
    type === 'numeric' ? numberControls : type === 'date' ? dateControl : field.levels ? levelList : textBox;
  const row = h('div', {}, label, controls(field, cell, set));
  watch(() => {
    row.className = classNames('form-row', cell() !== value && 'edited');
    label.title = cell() === value ? name : `${name} was ${formatCell(value, type)}`;
  });
  return row;
}

type Controls = (field: Field, cell: () => Cell, set: (cell: Cell) => void) => Child;

function input(label: string, attributes: Record<string, string | number>, onInput: (box: HTMLInputElement) => void) {
  const box: HTMLInputElement = h('input', {
    attributes: { 'aria-label': label, ...attributes },
    on: { input: () => onInput(box) },
  });
  return box;
}

/** For the inputs that hold a number: a box, a slider, or a date in milliseconds. `empty` is shown for a gap. */
function numberInput(
  label: string,
  attributes: Record<string, string | number>,
  cell: () => Cell,
  set: (cell: Cell) => void,
  empty = NaN,
) {
  const box = input(label, attributes, ({ valueAsNumber }) =>
    set(Number.isFinite(valueAsNumber) ? valueAsNumber : null),
  );
  watch(() => {
    const number = Number(cell() ?? empty);
    if (!Object.is(box.valueAsNumber, number)) box.valueAsNumber = number;
  });
  return box;
}

const numberControls: Controls = ({ name, value, min = 0, max = 0, isWhole }, cell, set) => {
  const own = typeof value === 'number' ? value : min;
  const [low, high] = [Math.min(min, own), Math.max(max, own)];
  const step = Math.max(isWhole ? 1 : 0, 10 ** Math.round(Math.log10((high - low || 1) / SLIDER_STEPS)));
  const onStep = (end: number, round: (steps: number) => number): number =>
    Number((round(end / step) * step).toPrecision(12));
  const range = { type: 'range', min: onStep(low, Math.floor), max: onStep(high, Math.ceil), step };
  const slider = numberInput(`${name}, within its range`, range, cell, set, low);
  return [slider, numberInput(name, { type: 'number', step: 'any', placeholder: 'missing' }, cell, set)];
};

const dateControl: Controls = ({ name, value }, cell, set) => {
  const type = typeof value === 'number' && formatShortDate(value).length > 10 ? 'datetime-local' : 'date';
  return numberInput(name, { type, class: 'whole' }, cell, set);
};

const levelList: Controls = ({ name, value, levels }, cell, set) => {
  const choices = [...new Set([...levels!, value, null])];
  const list = h(
    'select',
    { class: 'whole', attributes: { 'aria-label': name }, on: { change: () => set(choices[list.selectedIndex]) } },
    choices.map((choice) => h('option', {}, choice === null ? '(missing)' : shorten(String(choice), 60))),
  );
  watch(() => (list.selectedIndex = choices.indexOf(cell())));
  return list;
};

const textBox: Controls = ({ name }, cell, set) => {
  const box = input(name, { type: 'text', class: 'whole', placeholder: 'missing' }, ({ value }) => set(value || null));
  watch(() => {
    const text = String(cell() ?? '');
    if (box.value !== text) box.value = text;
  });
  return box;
};
