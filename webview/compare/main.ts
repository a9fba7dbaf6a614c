import { connect } from '../shared/channel';
import { busy, link, notice } from '../shared/controls';
import { fill, h, type Child } from '../shared/dom';
import { startPage } from '../shared/page';
import { live, Signal, watch } from '../shared/signals';
import { pager } from '../shared/table';
import { curvesSection, matricesSection, scattersSection } from './figures';
import type { ComparePage, FromCompare, RunFigures, ToCompare } from './messages';
import { headline, runCard } from './runs';
import { metricsSection, settingsSection } from './tables';
import '../figures/figures.css';
import './compare.css';

const root = startPage();
const page = new Signal<ComparePage | undefined>(undefined);
const figures = new Signal<readonly RunFigures[] | undefined>(undefined);
const failure = new Signal<string | undefined>(undefined);
const isWorking = new Signal(true);

const send = connect<ToCompare, FromCompare>((message) => {
  isWorking.set(message.kind === 'working');
  failure.set(message.kind === 'failed' ? message.message : undefined);
  if (message.kind === 'page') page.set(message.page);
  if (message.kind === 'page' || message.kind === 'figures')
    figures.set(message.kind === 'page' ? undefined : message.figures);
});

function comparePage(shown: ComparePage): Child {
  const drawn = (): Child => {
    const known = figures.get();
    if (!known) return !failure.get() && busy('Drawing the charts…');
    return [live(() => curvesSection(shown, known)), matricesSection(shown), scattersSection(shown, known)];
  };
  return [
    h('header', { class: 'stack' }, headline(shown)),
    pager({ ...shown.paging, label: 'the other runs', onPage: (next) => send({ kind: 'turnPage', page: next }) }),
    h(
      'div',
      { class: 'cards abreast runs' },
      shown.runs.map((_, index) => runCard(shown, index, send)),
    ),
    metricsSection(shown),
    settingsSection(shown),
    live(drawn),
  ];
}

watch(() => {
  root.dataset.status = failure.get() ? 'failed' : isWorking.get() || !figures.get() ? 'working' : 'done';
  root.ariaBusy = String(isWorking.get());
});
fill(
  root,
  live(
    () =>
      failure.get() &&
      notice(
        'error',
        failure.get(),
        ' ',
        link('Try again', () => send({ kind: 'retry' })),
      ),
  ),
  live(() => (page.get() ? comparePage(page.get()!) : !failure.get() && busy('Comparing the runs…'))),
);
