import { quote } from '../../core/foundation/base/text';
import { heldOutRows } from '../../core/experiment/record/record';
import type { ExampleOrder } from '../../core/views/report/examples';
import type { Answer } from '../../core/views/report/queries';
import { whyCards } from '../figures/why';
import { arrowButton, link, numberBox, section, segmented, type Option } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatNumber } from '../shared/format';
import { derived, live } from '../shared/signals';
import { figureStack, mutedLine } from '../shared/layout';
import { onceSeen } from './navigation';
import type { ReportView, RowChoice, Setup } from './view';

const HEIGHT = 440;

function ordersOf({ task, positive }: Setup): Option<ExampleOrder>[] {
  const labels =
    task === 'regression'
      ? ['Highest', 'Lowest', 'Largest error']
      : positive === undefined
        ? ['Surest', 'Least sure', 'Worst mistake']
        : ['Likeliest', 'Least likely', 'Worst mistake'];
  return (['highest', 'lowest', 'worst'] as const).map((value, at) => ({ value, label: labels[at] }));
}

export function whySection(view: ReportView): HTMLElement {
  return view.perModel((name) => {
    const place = derived((): Extract<RowChoice, { line: number }> | undefined => {
      const choice = view.row.get();
      if ('line' in choice) return choice;
      const line = view.answers.value({ kind: 'example', model: name, ...choice });
      return line === undefined ? undefined : { part: 'test', line };
    });
    const body = (): Child => {
      const at = place();
      return at
        ? view.withAnswer({ kind: 'row', model: name, ...at }, HEIGHT, (row) => explanation(view, name, at.line, row))
        : view.placeholder(HEIGHT);
    };
    return section(
      'Why this row',
      live(() => picker(view, place()?.line)),
      onceSeen(HEIGHT, () => live(body)),
    );
  }, view.canExplain);
}

function picker({ row, setup, lineWord }: ReportView, line: number | undefined): Child {
  const choice = row.get();
  const ranked = 'order' in choice ? choice : undefined;
  const step = (name: string, picture: 'left' | 'right', by: number): HTMLElement => {
    const rank = (ranked?.rank ?? NaN) + by;
    return arrowButton(name, picture, rank >= 0 && rank < heldOutRows(setup) && (() => row.set({ ...ranked!, rank })));
  };
  return [
    segmented<ExampleOrder | undefined>('Row to explain', ordersOf(setup), ranked?.order, (order) =>
      row.set({ order: order!, rank: 0 }),
    ),
    h('span', { class: 'pager' }, step('Previous row', 'left', -1), step('Next row', 'right', 1)),
    numberBox(lineWord, line, { min: 1, isWhole: true, waitsForEnter: true }, (typed) =>
      row.set({ part: 'test', line: typed }),
    ),
  ];
}

function explanation(
  view: ReportView,
  model: string,
  line: number,
  { fields, id, actual, wasSeen, part }: Answer<'row'>,
): Child {
  const { answers, setup, send } = view;
  const { classes, positive, data } = setup;
  return figureStack(
    mutedLine(
      link(`${view.lineWord} ${line}`, () => send({ kind: 'openLine', part, line }), 'Open it in the data file'),
      id !== undefined && ` · ${data.id} ${id}`,
      ` · ${data.target} is really ${classes.length ? quote(classes[actual]) : formatNumber(actual)}`,
      wasSeen && ' · the model was fitted on this row, so it may do better here than on new ones',
    ),
    whyCards({
      target: data.target,
      classes,
      positive,
      fields,
      predict: (cells) => answers.once({ kind: 'whatIf', model, cells }),
      explain: (question) => answers.once({ kind: 'contributions', model, ...question }),
    }),
  );
}
