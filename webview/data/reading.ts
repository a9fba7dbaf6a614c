import { countOf, formatCount, joinWords } from '../../core/foundation/base/text';
import type { ReadNote } from '../../core/table/source';
import { rememberedSignal } from '../shared/channel';
import { disclosure, link, notice } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { lineLink, send } from './answers';
import type { TableOverview } from './messages';

const WARNINGS_SHOWN = 3;
/** A very wide table can have a note for each of thousands of columns. */
const NOTES_SHOWN = 200;
const LINES_SHOWN = 5;

function noteText({ message, lines = [] }: ReadNote): Child {
  const [first, ...others] = lines.slice(0, LINES_SHOWN);
  return [
    message,
    lineLink(first),
    others.map((line) => [', ', link(formatCount(line), () => send({ kind: 'open', line }))]),
  ];
}

/** The first warnings stand in view; the rest of what the reader noticed is a click away. */
export function readingNotes({ notes, format }: TableOverview): HTMLElement {
  const shown = notes.filter(({ level }) => level === 'warning').slice(0, WARNINGS_SHOWN);
  const rest = notes.filter((note) => !shown.includes(note));
  const markers = joinWords(
    format.missing.map((marker) => (marker ? `“${marker}”` : 'empty')),
    'or',
  );
  const details = disclosure(
    rememberedSignal('notes open', false),
    {},
    ['How the file was read', rest.length > 0 && h('span', { class: 'muted' }, ` · ${countOf(rest.length, 'note')}`)],
    h(
      'ul',
      {},
      rest.slice(0, NOTES_SHOWN).map((note) => h('li', {}, noteText(note))),
      rest.length > NOTES_SHOWN && h('li', {}, `And ${countOf(rest.length - NOTES_SHOWN, 'more note')}.`),
      (!format.kind || format.kind === 'xlsx') &&
        h(
          'li',
          {},
          format.header
            ? 'The first row of the table names the columns.'
            : 'No row names the columns, so they are numbered.',
        ),
      markers && h('li', {}, `A cell counts as missing when it is ${markers}.`),
      h(
        'li',
        {},
        'To read it another way, set ',
        h('code', {}, 'data.csv'),
        ' or ',
        h('code', {}, 'data.types'),
        ' in a pipeline file beside it.',
      ),
    ),
  );
  return h(
    'div',
    { class: 'stack reading' },
    shown.map((note) => notice('warning', noteText(note))),
    details,
  );
}
