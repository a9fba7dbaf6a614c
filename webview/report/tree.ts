import type { TreeNode } from '../../core/views/explain/tree-diagram';
import { card } from '../shared/card';
import { inEditor } from '../shared/channel';
import { link } from '../shared/controls';
import { classNames, h, type Child } from '../shared/dom';
import { formatNumber, formatShare, shorten } from '../shared/format';
import { live, Signal } from '../shared/signals';
import { seriesVariable } from '../shared/theme';
import type { ReportView } from './view';
import './tree.css';

/** A split that the view has gone down to, with the answers that lead there from the one before. */
interface Stop {
  readonly split: number;
  readonly answers: readonly string[];
}

/** Nothing for a model that is not one tree. */
export function treeCard(view: ReportView, model: string): Child {
  if (!view.answers.value({ kind: 'tree', model, from: 0 })) return undefined;
  const trail = new Signal<readonly Stop[]>([]);
  const go = (stops: readonly Stop[]): void => {
    trail.set(stops);
    // The link that was used is about to go.
    figure.querySelector<HTMLElement>('.scroller')!.focus({ preventScroll: true });
  };
  const diagram = (): Child =>
    view.withAnswer({ kind: 'tree', model, from: trail.get().at(-1)?.split ?? 0 }, 300, (root) =>
      h(
        'ul',
        { class: 'tree' },
        branch(view, root!, undefined, [], (stop) => go([...trail.get(), stop])),
      ),
    );
  const where = (): Child =>
    trail.get().length === 0
      ? 'Start at the top, and answer each question about a row'
      : [
          `Where ${trail
            .get()
            .flatMap(({ answers }) => answers)
            .join(' · ')}. `,
          link('Back up', () => go(trail.get().slice(0, -1))),
        ];
  const figure = card(
    {
      title: 'The tree',
      explanation:
        'Each box asks a question about a row, and shows what the tree would predict there and how many of the training rows get that far. A box with no question is a leaf, and gives the prediction.',
      subtitle: live(where),
    },
    h(
      'div',
      { class: 'scroller', attributes: { tabindex: 0, role: 'group', 'aria-label': 'Questions of the tree' } },
      live(diagram),
    ),
  );
  return figure;
}

function branch(
  view: ReportView,
  node: TreeNode,
  answer: string | undefined,
  answers: readonly string[],
  open: (stop: Stop) => void,
): HTMLElement {
  const { question, children, split, share, value } = node;
  const { classes, positive } = view.setup;
  const k = value && (positive === undefined ? value.indexOf(Math.max(...value)) : classes.indexOf(positive));
  const outcome =
    value && (classes.length ? `${formatShare(value[k!], 0)} ${shorten(classes[k!], 16)}` : formatNumber(value[0]));
  const colourOf = (index: number): string =>
    positive === undefined || index === k ? seriesVariable(positive === undefined ? index : 1) : 'var(--border)';
  const mix = value && classes.length > 0 && [...value.keys()].sort((a, b) => Number(b === k) - Number(a === k));
  const deeper = split !== undefined && !children;
  const more =
    deeper &&
    (inEditor ? link('Go deeper', () => open({ split, answers })) : h('span', { class: 'muted' }, 'Goes deeper'));
  return h(
    'li',
    {},
    answer && h('span', { class: 'answer' }, answer),
    h(
      'div',
      { class: classNames('node', split === undefined && 'leaf') },
      question && h('strong', {}, `${question}?`),
      outcome && h('span', { class: 'outcome' }, outcome),
      mix &&
        h(
          'span',
          { class: 'mix' },
          mix.map((index) => h('i', { style: { width: `${100 * value[index]}%`, background: colourOf(index) } })),
        ),
      share !== undefined && h('span', { class: 'muted' }, `${formatShare(share, share < 0.1 ? 1 : 0)} of rows`),
      more,
    ),
    children &&
      h(
        'ul',
        {},
        children.map((child, side) => {
          const word = side === 0 ? 'yes' : 'no';
          return branch(view, child, word, [...answers, `${question}: ${word}`], open);
        }),
      ),
  );
}
