import type { JsonPath } from '../../core/foundation/base/errors';
import { countOf, formatCount } from '../../core/foundation/base/text';
import type { Diagram, DiagramNode } from '../../core/views/language/diagram';
import { connect } from '../shared/channel';
import { busy, notice } from '../shared/controls';
import { classNames, fill, h } from '../shared/dom';
import { icon } from '../shared/icons';
import { startPage } from '../shared/page';
import './diagram.css';
import { stack } from '../shared/layout';
import type { FromDiagramPage, PageProblem, ToDiagramPage } from './messages';
import { wire } from './wires';

const root = startPage();
let shown: Diagram | undefined;
let wiring: ResizeObserver | undefined;

fill(root, busy('Reading the pipeline…'));
const send = connect<ToDiagramPage, FromDiagramPage>(({ name, diagram, problems }) => {
  shown = diagram ?? shown;
  wiring?.disconnect();
  const nodes = shown
    ? [
        shown.data,
        shown.split,
        ...shown.branches.flatMap(({ steps, models }) => [...steps, ...models]),
        ...shown.combiners,
      ]
    : [];
  const owners = new Map(problems.map((problem) => [problem, ownerOf(problem, nodes)]));
  const problemOf = (node: DiagramNode) => problems.find((problem) => owners.get(problem) === node);
  const general = problems.find((problem) => !owners.get(problem));
  fill(
    root,
    stack(
      h('h1', {}, name),
      general &&
        notice(
          'error',
          general.isSyntax ? 'The file is not valid JSON at the moment, so this may be out of date.' : general.message,
        ),
      shown && picture(shown, problemOf),
      shown?.notes.map((note) => h('p', { class: 'muted note' }, note)),
    ),
  );
});

/** The innermost node, since a model holds its own steps. Cross-validation is drawn with the split. */
function ownerOf({ setting }: PageProblem, nodes: readonly DiagramNode[]): DiagramNode | undefined {
  const path: JsonPath = setting[0] === 'cv' ? ['split'] : setting;
  return nodes
    .filter((node) => node.setting.every((key, depth) => key === path[depth]))
    .sort((a, b) => b.setting.length - a.setting.length)[0];
}

function picture(
  { data, split, branches, combiners }: Diagram,
  problemOf: (node: DiagramNode) => PageProblem | undefined,
): HTMLElement {
  const box = (kind: string) => (node: DiagramNode) => nodeBox(node, kind, problemOf(node));
  const trunk = h(
    'div',
    { class: 'trunk' },
    box('data')(data),
    edge(),
    box('split')(split),
    branches.length > 0 && edge(split, undefined, true),
  );
  const lanes = branches.map(({ steps, models }, index) =>
    h(
      'div',
      { class: 'branch', attributes: { role: 'group', 'aria-label': `Branch ${index + 1}` } },
      steps.map((step, position) => [box('step')(step), edge(step, steps[position - 1] ?? split)]),
      models.length
        ? h('div', { class: 'models', attributes: { role: 'group', 'aria-label': 'Models' } }, models.map(box('model')))
        : h('div', { class: 'models muted empty' }, 'No listed model uses these steps.'),
    ),
  );
  const container = h(
    'div',
    { class: classNames('diagram', branches.length === 1 && 'single') },
    trunk,
    h('div', { class: 'branches' }, lanes),
    combiners.length > 0 &&
      h(
        'div',
        { class: 'combiners', attributes: { role: 'group', 'aria-label': 'Combined models' } },
        h('span', { class: 'muted' }, 'Built from the predictions of the models above'),
        h('div', { class: 'models' }, combiners.map(box('model'))),
      ),
  );
  if (lanes.length) wiring = wire(container, trunk, lanes);
  return container;
}

function nodeBox(node: DiagramNode, kind: string, problem: PageProblem | undefined): HTMLElement {
  const { title, type, details, summary, setting } = node;
  return h(
    'button',
    {
      class: classNames('node', kind, problem && 'faulty'),
      key: JSON.stringify(setting),
      explain: summary,
      on: { click: () => send({ kind: 'reveal', setting: problem?.setting ?? setting }) },
    },
    h('span', { class: 'title' }, h('strong', {}, title), type && h('span', { class: 'muted' }, type)),
    details.map((detail) => h('span', { class: 'detail muted' }, detail)),
    problem && h('span', { class: 'problem' }, icon('error', 'Error'), h('span', {}, problem.message)),
  );
}

/** The line below a node, with the columns that flow along it. */
function edge(from?: DiagramNode, previous?: DiagramNode, isOpen = false): HTMLElement {
  const columns = from?.columns;
  const gain = columns === undefined || previous?.columns === undefined ? 0 : columns - previous.columns;
  return h(
    'div',
    { class: classNames('edge', isOpen && 'open') },
    columns !== undefined &&
      h(
        'span',
        { class: 'count', explain: from?.change },
        countOf(columns, 'column'),
        gain !== 0 && h('span', { class: 'gain' }, ` ${gain > 0 ? '+' : '−'}${formatCount(Math.abs(gain))}`),
      ),
  );
}
