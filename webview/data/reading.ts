import { countOf, formatCount, joinWords } from '../../core/foundation/base/text';
import type { TableFormat, ReadNote } from '../../core/table/source';
import { remembered } from '../shared/channel';
import { link, notice } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { send } from './answers';
import type { Overview } from './messages';

const SEPARATORS = new Map([
  [',', 'Comma'],
  [';', 'Semicolon'],
  ['\t', 'Tab'],
  ['|', 'Pipe'],
  [' ', 'Space'],
]);
const KINDS = { xlsx: 'workbook', parquet: 'Parquet', jsonl: 'JSON Lines' };
const DATE_ORDERS = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };
const WARNINGS_SHOWN = 3;
const NOTES_SHOWN = 200;
const LINES_SHOWN = 5;

export function describeFormat(format: TableFormat): string[] {
  const { decimal, header, skip_rows, date_order, compression, sheet } = format;
  const container = format.kind
    ? [sheet === undefined ? KINDS[format.kind] : `sheet “${sheet}”`]
    : [
        `${(SEPARATORS.get(format.delimiter) ?? JSON.stringify(format.delimiter)).toLowerCase()}-separated`,
        format.encoding.toUpperCase().replace('WINDOWS', 'Windows'),
      ];
  return [
    ...container,
    ...(compression ? [compression] : []),
    ...(decimal === ',' ? ['decimal comma'] : []),
    ...(header ? [] : ['no header row']),
    ...(skip_rows ? [`${countOf(skip_rows, format.kind ? 'row' : 'line')} skipped`] : []),
    ...(date_order ? [`dates ${DATE_ORDERS[date_order]}`] : []),
  ];
}

function noteText({ message, lines = [] }: ReadNote, { kind }: TableFormat): Child {
  const verb = kind === 'xlsx' || kind === 'parquet' ? 'Show row' : 'Go to line';
  const links = lines
    .slice(0, LINES_SHOWN)
    .map((line, position) => [
      position ? ', ' : ' ',
      link(position ? formatCount(line) : `${verb} ${formatCount(line)}`, () => send({ kind: 'open', line })),
    ]);
  return [message, links];
}

/** The first warnings stand in view; the rest of what the reader noticed is a click away. */
export function readingNotes({ notes, format }: Overview): HTMLElement {
  const shown = notes.filter(({ level }) => level === 'warning').slice(0, WARNINGS_SHOWN);
  const rest = notes.filter((note) => !shown.includes(note));
  const open = remembered('notes open', false);
  const markers = joinWords(
    format.missing.map((marker) => (marker ? `“${marker}”` : 'empty')),
    'or',
  );
  const details: HTMLDetailsElement = h(
    'details',
    { attributes: { open: open.get() }, on: { toggle: () => open.set(details.open) } },
    h(
      'summary',
      {},
      'How the file was read',
      rest.length > 0 && h('span', { class: 'muted' }, ` · ${countOf(rest.length, 'note')}`),
    ),
    h(
      'ul',
      {},
      rest.slice(0, NOTES_SHOWN).map((note) => h('li', {}, noteText(note, format))),
      rest.length > NOTES_SHOWN &&
        h(
          'li',
          {},
          `And ${formatCount(rest.length - NOTES_SHOWN)} more, which `,
          h('code', {}, 'mlpipe inspect'),
          ' lists.',
        ),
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
    shown.map((note) => notice('warning', noteText(note, format))),
    details,
  );
}
