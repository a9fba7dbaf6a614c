import { countOf, formatCount } from '../../core/foundation/base/text';
import type { PredictionOverview } from '../../core/views/predict/prediction-view';
import { Answers } from '../shared/answers';
import { connect, remembered, rememberedSignal } from '../shared/channel';
import { busy, disclosure, link, notice, section } from '../shared/controls';
import { fill, h, type Child } from '../shared/dom';
import { lineWord, warningsFirst } from '../shared/format';
import { startPage } from '../shared/page';
import type { TablePosition } from '../shared/table';
import { button } from '../shared/toolkit';
import { toolbar, mutedLine, stack } from '../shared/layout';
import type { FromPage, Results, ToPredictionsPage } from './messages';
import './predictions.css';
import { rowsTable } from './rows';
import { summaryCards } from './summary';
import { RowExplanation, type RowAnswers } from './why';

const WARNINGS_SHOWN = 3;

const root = startPage();
const view = remembered<TablePosition>('view', { page: 0 });
const notesOpen = rememberedSignal('notes open', false);
let heading = { file: '', model: '' };

const send = connect<ToPredictionsPage, FromPage>((message) => {
  if (message.kind === 'start') {
    heading = message;
    predict(false);
  } else if (message.kind === 'answer') answers.receive(message);
  else if (message.kind === 'results') drawResults(message);
  else {
    const { level, line } = message;
    const actions = [
      line !== undefined && button(`Go to ${lineWord(heading.file)} ${line}`, () => send({ kind: 'openLine', line })),
      button('Try Again', () => predict(true)),
    ];
    draw(heading.model, undefined, h('section', { class: 'stack' }, notice(level, message.message), toolbar(actions)));
  }
});

const answers: RowAnswers = new Answers((message) => send(message as FromPage));
const explanation = new RowExplanation(answers);

function predict(fresh: boolean): void {
  explanation.close();
  draw(
    heading.model,
    button('Cancel', () => send({ kind: 'cancel' })),
    busy('Predicting…'),
  );
  send({ kind: 'show', view: view.get(), fresh });
}

function draw(subtitle: Child, tools: Child, ...content: Child[]): void {
  const title = h('div', {}, h('h1', {}, `Predictions for ${heading.file}`), h('p', { class: 'subtitle' }, subtitle));
  fill(root, h('header', { class: 'page-header' }, title, toolbar(tools)), content);
}

function drawResults(results: Results): void {
  const { model, pipeline, rows, predicted, hiddenColumns, initialSort, task } = results.overview;
  const count = predicted === rows ? countOf(rows, 'row') : `${formatCount(predicted)} of ${countOf(rows, 'row')}`;
  const show = (next: TablePosition): void => {
    view.set(next);
    send({ kind: 'show', view: next });
  };
  const { sort } = results.view;
  const order = task === 'regression' ? 'Highest first' : 'Most likely first';
  const isInitial = sort.column === initialSort.column && sort.descending;
  const scrolled = root.querySelector('.rows .scroller')?.scrollLeft ?? 0;
  draw(
    [
      `${count} predicted by ${model}, from `,
      link(pipeline, () => send({ kind: 'openReport' }), "Open the run's report"),
    ],
    [
      button('Refresh', () => predict(true), { explain: 'Read the file again and predict' }),
      button('Save…', () => send({ kind: 'save' }), { appearance: 'primary' }),
    ],
    drawNotes(results.overview),
    summaryCards(results.overview),
    explanation.element,
    section(
      'Rows',
      isInitial ? h('span', { class: 'muted' }, order) : link(`Sort ${order.toLowerCase()}`, () => show({ page: 0 })),
      rowsTable(results, show, {
        openLine: (line) => send({ kind: 'openLine', line }),
        explain: (line) => void explanation.open(line, `Why ${lineWord(heading.file).toLowerCase()} ${line}`),
      }),
      hiddenColumns > 0 && mutedLine(`A saved file also has the ${countOf(hiddenColumns, 'column')} not shown here.`),
    ),
  );
  // Sorting by a column far to the right must not scroll it out of sight.
  root.querySelector('.rows .scroller')!.scrollLeft = scrolled;
}

function drawNotes({ notes }: PredictionOverview): Child {
  if (notes.length === 0) return undefined;
  const drawn = warningsFirst(notes).map(({ level, message }) => notice(level, message));
  const rest = drawn.length > WARNINGS_SHOWN + 1 ? drawn.splice(WARNINGS_SHOWN) : [];
  const more = disclosure(notesOpen, {}, `${rest.length} more`, stack(rest));
  return h('div', { class: 'stack notes' }, drawn, rest.length > 0 && more);
}
