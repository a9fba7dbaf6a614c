// Why one row got its prediction, beside a form that edits the row. The report and the predictions share it.
import { messageOf } from '../../core/foundation/base/errors';
import { describeScale, formatOutput, METHOD_WORDS } from '../../core/foundation/base/explanation-words';
import { countOf, quote } from '../../core/foundation/base/text';
import type { Cell } from '../../core/views/explain/made-up-rows';
import type { Field, RowContributions, WhatIf } from '../../core/views/explain/what-if';
import { card } from '../shared/card';
import { busy, dropdown, link, notice, segmented } from '../shared/controls';
import { decorate, h, type Child } from '../shared/dom';
import { formatCell, formatNumber, shorten } from '../shared/format';
import { derived, live, Signal, watch } from '../shared/signals';
import { mutedLine } from '../shared/layout';
import { fieldRow } from './row-form';
import { MOST_STEPS, waterfallCard } from './waterfall';
import './why.css';

export interface WhySpec {
  readonly target: string;
  readonly classes: readonly string[];
  readonly positive?: string;
  readonly fields: readonly Field[];
  predict(cells: readonly Cell[]): Promise<WhatIf>;
  explain(question: { cells: readonly Cell[]; k: number; raw: boolean }): Promise<RowContributions>;
}

type Outcome<Question, Value> = { readonly question: Question } & (
  { readonly value: Value; readonly error?: undefined } | { readonly value?: undefined; readonly error: string }
);

/** The contributions wait for a pause in the editing, so that they never hold up the prediction. */
const PAUSE_MS = 150;

/** Keeps the answer to `wanted` current. It asks one question at a time, so that dragging a slider builds no queue. */
function follow<Question, Value>(
  wanted: () => Question | undefined,
  ask: (question: Question) => Promise<Value>,
  pause = 0,
) {
  const outcome = new Signal<Outcome<Question, Value> | undefined>(undefined);
  let next: Question | undefined;
  let isBusy = false;
  let timer: number | undefined;
  const work = async (): Promise<void> => {
    if (isBusy || next === undefined) return;
    const question = next;
    [next, isBusy] = [undefined, true];
    outcome.set(
      await ask(question).then(
        (value) => ({ question, value }),
        (error: unknown) => ({ question, error: messageOf(error) }),
      ),
    );
    isBusy = false;
    if (timer === undefined) void work();
  };
  let delay = 0;
  watch(() => {
    if ((next = wanted()) === undefined) return;
    clearTimeout(timer);
    timer = delay ? window.setTimeout(() => ((timer = undefined), void work()), delay) : undefined;
    if (!delay) void work();
    delay = pause;
  });
  return outcome;
}

export function whyLink(line: number, open: () => void): HTMLElement {
  return decorate(link('Why?', open), { key: `why ${line}` });
}

export function whyCards(spec: WhySpec): HTMLElement {
  const { fields, classes, positive, target } = spec;
  const original = fields.map(({ value }) => value);
  const cells = new Signal<readonly Cell[]>(original);
  const chosenClass = new Signal<number | undefined>(undefined);
  const raw = new Signal(false);
  const predicted = follow(() => cells.get(), spec.predict);
  // The row as it was: what the edits are held against, and what the form is ordered by.
  const first = new Signal<WhatIf | undefined>(undefined);
  const order = new Signal<readonly number[] | undefined>(undefined);
  const canBeRaw = new Signal(false);
  watch(() => first.get() ?? first.set(predicted.get()?.value));

  const k = derived(() => {
    if (classes.length === 0) return 0;
    return chosenClass.get() ?? (positive === undefined ? first.get()?.predicted : classes.indexOf(positive));
  });
  const explained = follow(
    () => (k() === undefined ? undefined : { cells: cells.get(), k: k()!, raw: raw.get() }),
    spec.explain,
    PAUSE_MS,
  );
  watch(() => {
    const outcome = explained.get();
    if (order.get() || !(outcome || predicted.get()?.error)) return;
    const size = (at: number): number => Math.abs(outcome?.value?.contributions[at] ?? 0);
    order.set([...fields.keys()].sort((a, b) => size(b) - size(a)));
    canBeRaw.set(outcome?.value?.hasRawScale ?? false);
  });

  const controls = (): Child => [
    classes.length > 2 &&
      k() !== undefined &&
      dropdown(
        'Towards',
        classes.map((label, value) => ({ value, label: shorten(label, 40) })),
        k()!,
        chosenClass.set,
      ),
    canBeRaw.get() &&
      segmented(
        'Scale',
        [
          { value: false, label: classes.length ? 'Probability' : 'Own unit' },
          { value: true, label: 'Model’s score' },
        ],
        raw.get(),
        raw.set,
      ),
  ];
  const waterfall = (): Child => {
    const outcome = explained.get();
    const error = outcome?.error ?? (outcome ? undefined : predicted.get()?.error);
    if (!outcome?.value)
      return h('div', { class: 'card placeholder' }, error ? notice('error', error) : busy('Working out why…'));
    const { question, value: found } = outcome;
    return waterfallCard({
      ...found,
      measure: describeScale(found.scale, target, classes[question.k]),
      subtitle: question.cells === original ? 'From the average prediction to this row’s' : 'Of the row as edited',
      controls: (classes.length > 2 || canBeRaw.get()) && controls(),
      footer: `${METHOD_WORDS[found.method]}.`,
      steps: fields.map(({ name, type }, at) => ({
        column: name,
        cell: formatCell(question.cells[at], type),
        change: found.contributions[at],
      })),
    });
  };

  const readout = (): Child => {
    const outcome = predicted.get();
    if (!outcome) return undefined;
    if (!outcome.value) return notice('warning', outcome.error);
    const { scale, outputs, predicted: label, threshold } = outcome.value;
    const at = k() ?? label!;
    const before = outcome.question !== original && first.get()?.outputs[at];
    const range = explained.get()?.question.cells === outcome.question && explained.get()?.value?.range;
    return [
      h(
        'p',
        {},
        h('span', { class: 'value' }, formatOutput(outputs[at], scale)),
        ` ${classes.length ? '' : 'predicted '}${describeScale(scale, target, classes[at])}`,
        typeof before === 'number' && h('span', { class: 'muted' }, `, was ${formatOutput(before, scale)}`),
      ),
      mutedLine(
        label !== undefined && `Predicted class: ${quote(classes[label])}`,
        threshold !== undefined &&
          `, as that is ${classes[label!] === positive ? 'above' : 'not above'} its threshold of ${formatOutput(threshold, scale)}`,
        range && `90% range: ${formatNumber(range[0], 3)} to ${formatNumber(range[1], 3)}`,
      ),
    ];
  };
  const isEdited = derived(() => cells.get() !== original);
  const setCell = (at: number, cell: Cell): void => {
    const next = cells.get().with(at, cell);
    cells.set(next.every((each, position) => each === original[position]) ? original : next);
  };
  const rowsOf = (positions: readonly number[]): HTMLElement =>
    h(
      'div',
      { class: 'form' },
      positions.map((at) =>
        fieldRow(
          fields[at],
          () => cells.get()[at],
          (cell) => setCell(at, cell),
        ),
      ),
    );
  const form = (): Child => {
    const ranked = order.get();
    if (!ranked || ranked.length <= MOST_STEPS + 1) return ranked && rowsOf(ranked);
    const isOpen = new Signal(false);
    return [
      rowsOf(ranked.slice(0, MOST_STEPS)),
      h(
        'details',
        { on: { toggle: () => isOpen.set(true) } },
        h('summary', {}, countOf(ranked.length - MOST_STEPS, 'other column')),
        live(() => isOpen.get() && rowsOf(ranked.slice(MOST_STEPS))),
      ),
    ];
  };
  const whatIf = card(
    {
      title: 'What if',
      explanation:
        'Change this row’s values and watch the prediction move; nothing is saved. It shows what the model would say, which for a mix of values that never occurs may be far from what would happen.',
    },
    [h('div', { class: 'readout', attributes: { role: 'status' } }, live(readout)), live(form)],
  );
  const reset = link('Reset', () => cells.set(original));
  watch(() => reset.setAttribute('aria-disabled', String(!isEdited())));
  whatIf.firstElementChild!.append(reset);
  return h('div', { class: 'cards why' }, live(waterfall), whatIf);
}
