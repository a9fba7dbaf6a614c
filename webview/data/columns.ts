import { formatCount } from '../../core/foundation/base/text';
import type { ColumnSummary } from '../../core/views/explore/overview';
import { remembered } from '../shared/channel';
import { badge, dropdown, searchBox, section } from '../shared/controls';
import { fill, h, type Child } from '../shared/dom';
import { formatShare, shorten } from '../shared/format';
import { icon } from '../shared/icons';
import { dataTable, type TableColumn } from '../shared/table';
import { mutedLine, stack, cardGrid } from '../shared/layout';
import { answered } from './answers';
import { distributionCard } from './distribution-card';
import { glance } from './glance';
import { formatValue } from './labels';
import type { TableOverview, ChosenTarget } from './messages';
import { relationCard } from './relation-card';
import { spreadFigures } from './spread-text';

const PAGE_SIZE = 15;

const FILTERS = new Map<string, (column: ColumnSummary) => boolean>([
  ['All', () => true],
  ['Numeric', ({ type }) => type === 'numeric'],
  ['Categorical', ({ type }) => type === 'categorical'],
  ['Date', ({ type }) => type === 'date'],
  ['Text', ({ type }) => type === 'text'],
  ['With missing values', ({ missing }) => missing > 0],
  ['Marked', ({ mark }) => mark !== undefined],
]);

const search = remembered('column search', '');
const filter = remembered('column filter', 'All');
const opened = remembered<string | undefined>('open column', undefined);

export function columnsSection(overview: TableOverview, target: ChosenTarget | undefined): HTMLElement {
  const body = h('div', { class: 'columns' });
  const filters = [...FILTERS].flatMap(([value, passes]) => {
    const count = overview.columns.filter(passes).length;
    return count ? [{ value, label: `${value} (${formatCount(count)})` }] : [];
  });
  if (!filters.some(({ value }) => value === filter.get())) filter.set('All');

  const toggle = ({ name }: ColumnSummary): void => {
    opened.set(opened.get() === name ? undefined : name);
    draw();
  };
  const draw = (): void => {
    const text = search.get().toLowerCase();
    const rows = overview.columns
      .filter(FILTERS.get(filter.get())!)
      .filter(({ name }) => name.toLowerCase().includes(text));
    const columns = tableColumns(overview.rows, target, toggle);
    const rowClass = ({ name }: ColumnSummary) => name === opened.get() && 'selected';
    fill(
      body,
      rows.length
        ? dataTable({ label: 'Columns', rows, columns, pageSize: PAGE_SIZE, rowClass, onRowClick: toggle })
        : mutedLine('No column matches.'),
    );
  };
  const redrawAfter = (setting: typeof search) => (value: string) => {
    setting.set(value);
    draw();
  };
  draw();
  return section(
    'Columns',
    [
      searchBox('Filter by name', search.get(), redrawAfter(search)),
      dropdown('Show', filters, filter.get(), redrawAfter(filter)),
    ],
    body,
  );
}

function tableColumns(
  rows: number,
  target: ChosenTarget | undefined,
  toggle: (column: ColumnSummary) => void,
): TableColumn<ColumnSummary>[] {
  return [
    { title: 'Name', class: 'name', sortBy: ({ name }) => name, cell: (column) => nameCell(column, target, toggle) },
    { title: 'Type', class: 'muted type', sortBy: ({ type }) => type, cell: ({ type }) => type },
    {
      title: 'Missing',
      numeric: true,
      explain: 'The share of rows with no value. Most models need them filled by a SimpleImputer step.',
      sortBy: ({ missing }) => missing,
      cell: ({ missing }) => (missing ? formatShare(missing / rows) : h('span', { class: 'muted' }, '0%')),
    },
    {
      title: 'Distinct',
      numeric: true,
      class: 'distinct',
      explain: 'How many different values the column holds.',
      sortBy: ({ distinct }) => distinct,
      cell: ({ distinct }) => formatCount(distinct),
    },
    {
      title: 'Distribution',
      class: 'shape',
      cell: ({ name }) => answered({ kind: 'exploreColumn', name }, glance, h('div', { class: 'glance' })),
    },
    { title: 'Range or commonest', class: 'muted typical', cell: (column) => typical(column, rows) },
  ];
}

function typical({ type, min, max, commonest, missing }: ColumnSummary, rows: number): Child {
  if (commonest) return `${shorten(commonest.label)} (${formatShare(commonest.count / (rows - missing))})`;
  if (min === undefined || max === undefined) return undefined;
  return [...new Set([min, max])].map((value) => formatValue(value, type === 'date')).join(' to ');
}

function nameCell(
  column: ColumnSummary,
  target: ChosenTarget | undefined,
  toggle: (column: ColumnSummary) => void,
): HTMLElement {
  const { name, mark } = column;
  const isOpen = opened.get() === name;
  const cell = h(
    'div',
    {},
    h(
      'button',
      {
        class: 'twisty',
        key: `column ${name}`,
        attributes: { 'aria-expanded': isOpen, title: name },
        on: { click: () => toggle(column) },
      },
      icon('right'),
      h('span', { class: 'clipped' }, name),
    ),
    name === target?.name
      ? badge('target', { tone: 'accent' })
      : mark && badge(mark.label, { tone: 'warning', explain: mark.reason }),
  );
  // The row that the details go under does not exist until the table has been put together.
  if (isOpen) {
    queueMicrotask(() => {
      const row = cell.closest('tr');
      row?.after(
        h('tr', { class: 'details' }, h('td', { attributes: { colspan: row.cells.length } }, details(column, target))),
      );
    });
  }
  return cell;
}

function details(column: ColumnSummary, target: ChosenTarget | undefined): HTMLElement {
  const { name, type, mark } = column;
  return answered({ kind: 'exploreColumnDetail', name, target }, ({ relation, ...picture }) =>
    stack(
      mark && mutedLine(mark.reason),
      picture.spread && spreadFigures(picture.spread, type === 'date'),
      cardGrid(
        distributionCard(picture.distribution, { name }),
        relation && relationCard(relation, picture, target!.name),
      ),
    ),
  );
}
