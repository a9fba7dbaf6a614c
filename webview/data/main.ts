import { countOf } from '../../core/foundation/base/text';
import { busy, link } from '../shared/controls';
import { fill, h } from '../shared/dom';
import { startPage } from '../shared/page';
import { describeFormat } from '../shared/table-format';
import { button } from '../shared/toolkit';
import { toolbar } from '../shared/layout';
import { answered, listen, send } from './answers';
import { columnsSection } from './columns';
import './data.css';
import type { TableOverview } from './messages';
import { readingNotes } from './reading';
import { relationsSection } from './relations';
import { previewSection } from './step-preview';
import { targetOf, targetSection } from './target';

/** Time for the page's later answers to come, and fill it to its old height. */
const REFILL_MS = 3000;

const root = startPage();

listen((name) => {
  // Holding the height keeps the scroll position while a changed file is read again.
  root.style.minHeight = `${root.offsetHeight}px`;
  fill(
    root,
    h(
      'header',
      { class: 'page-header' },
      h('h1', {}, name),
      toolbar(
        button('Open File', () => send({ kind: 'open' })),
        button('Train Model…', () => send({ kind: 'train' }), { appearance: 'primary' }),
      ),
    ),
    answered({ kind: 'exploreTable' }, page, busy('Reading the table…')),
  );
});

function page(overview: TableOverview): HTMLElement {
  const { rows, columns, format, pipeline } = overview;
  setTimeout(() => root.style.removeProperty('min-height'), REFILL_MS);
  const byTarget = h('div');
  const draw = (): void =>
    fill(
      byTarget,
      targetSection(overview, draw),
      columnsSection(overview, targetOf(overview)),
      relationsSection(overview, targetOf(overview)),
    );
  draw();
  return h(
    'div',
    {},
    h(
      'p',
      { class: 'subtitle' },
      [countOf(rows, 'row'), countOf(columns.length, 'column'), ...describeFormat(format)].join(' · '),
      pipeline && [' · used by ', link(pipeline.name, () => send({ kind: 'openPipeline' }))],
    ),
    readingNotes(overview),
    byTarget,
    previewSection(rows),
  );
}
