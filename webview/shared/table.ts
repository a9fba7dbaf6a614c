import { formatCount } from '../../core/foundation/base/text';
import { remembered } from './channel';
import { arrowButton } from './controls';
import { classNames, fill, h, type Child } from './dom';
import { icon, type IconName } from './icons';
import { live, Signal } from './signals';

export interface TableColumn<Row> {
  readonly title: string;
  /** Neighbouring columns of one group share a heading above their own. */
  readonly group?: string;
  readonly groupExplain?: string;
  readonly explain?: string;
  readonly numeric?: boolean;
  /** Numeric columns sort downwards on the first click unless this is set. */
  readonly ascendingFirst?: boolean;
  readonly class?: string;
  cell(row: Row): Child;
  /** Makes the column sortable. Rows without a value come last in either direction. */
  sortBy?(row: Row): number | string | null | undefined;
}

export interface TablePosition {
  /** Counts from 0. */
  readonly page: number;
  readonly sort?: { readonly column: number; readonly descending: boolean };
}

export interface TableSpec<Row> {
  /** Names the table for screen readers, and its remembered order and page. */
  readonly label: string;
  readonly columns: readonly TableColumn<Row>[];
  readonly rows: readonly Row[];
  readonly pageSize?: number;
  /** Shown beneath every page and never sorted, such as totals. */
  readonly footer?: readonly Row[];
  rowClass?(row: Row): string | false | undefined;
  /** A shortcut for the mouse. Give the row a link too, for the keyboard. */
  onRowClick?(row: Row): void;
}

const PAGE_SIZE = 25;

/** Sorts and pages rows that are all at hand. */
export function dataTable<Row>(spec: TableSpec<Row> & { readonly initialSort?: TablePosition['sort'] }): HTMLElement {
  const { rows, columns, pageSize = PAGE_SIZE } = spec;
  const view = remembered<TablePosition>(`table ${spec.label}`, { page: 0, sort: spec.initialSort });
  const container = h('div');
  const draw = (): void => {
    const { sort } = view.get();
    const page = Math.min(view.get().page, Math.max(0, Math.ceil(rows.length / pageSize) - 1));
    const sortBy = sort && columns[sort.column]?.sortBy;
    const sorted = sortBy ? rows.toSorted((a, b) => compareCells(sortBy(a), sortBy(b), sort.descending)) : rows;
    const shown = sorted.slice(page * pageSize, (page + 1) * pageSize);
    const onView = (next: TablePosition): void => {
      view.set(next);
      draw();
    };
    fill(container, tablePage({ ...spec, rows: shown, total: rows.length, view: { page, sort }, onView }));
  };
  draw();
  return container;
}

const collator = new Intl.Collator('en', { numeric: true });

type Sortable = number | string | null | undefined;

function compareCells(a: Sortable, b: Sortable, descending: boolean): number {
  const isAbsent = (value: Sortable): boolean => value === null || value === undefined || Number.isNaN(value);
  if (isAbsent(a) || isAbsent(b)) return Number(isAbsent(a)) - Number(isAbsent(b));
  const order = typeof a === 'number' && typeof b === 'number' ? a - b : collator.compare(String(a), String(b));
  return descending ? -order : order;
}

export interface TablePageSpec<Row> extends TableSpec<Row> {
  readonly total: number;
  readonly view: TablePosition;
  /** Offers sorting on every column, for a host that sorts. */
  readonly sortable?: boolean;
  onView(view: TablePosition): void;
}

/** Draws one page. For rows that stay with the host, `onView` asks it for another. */
export function tablePage<Row>(spec: TablePageSpec<Row>): HTMLElement {
  const { columns, onRowClick } = spec;
  const drawRow = (row: Row): HTMLElement =>
    h(
      'tr',
      {
        class: classNames(spec.rowClass?.(row), onRowClick && 'clickable'),
        on: onRowClick && { click: ({ target }) => (target as Element).closest('button') ?? onRowClick(row) },
      },
      columns.map((column, index) => h('td', { class: cellClass(columns, index) }, column.cell(row))),
    );
  const table = h(
    'table',
    { attributes: { 'aria-label': spec.label } },
    h(
      'thead',
      {},
      groupRow(columns),
      h(
        'tr',
        {},
        columns.map((_, index) => heading(spec, index)),
      ),
    ),
    h('tbody', {}, spec.rows.map(drawRow)),
    spec.footer && h('tfoot', {}, spec.footer.map(drawRow)),
  );
  return h(
    'div',
    { class: 'table' },
    h(
      'div',
      { class: 'scroller', attributes: { tabindex: table.querySelector('button, [tabindex]') ? undefined : 0 } },
      table,
    ),
    pager({
      pageSize: PAGE_SIZE,
      ...spec,
      page: spec.view.page,
      onPage: (page) => spec.onView({ ...spec.view, page }),
    }),
  );
}

function cellClass<Row>(columns: readonly TableColumn<Row>[], index: number): string {
  const { numeric, group, class: own } = columns[index];
  return classNames(numeric && 'numeric', index > 0 && group !== columns[index - 1].group && 'group-start', own);
}

function groupRow<Row>(columns: readonly TableColumn<Row>[]): Child {
  if (!columns.some((column) => column.group)) return undefined;
  const starts = [...columns.keys()].filter((index) => !index || columns[index].group !== columns[index - 1].group);
  return h(
    'tr',
    { class: 'groups' },
    starts.map((start, position) => {
      const colspan = (starts[position + 1] ?? columns.length) - start;
      const { group, groupExplain: explain } = columns[start];
      const props = {
        class: classNames(start > 0 && 'group-start'),
        attributes: { colspan, scope: group && 'colgroup' },
      };
      return group ? h('th', props, h('span', { explain }, group)) : h('td', props);
    }),
  );
}

function heading<Row>({ columns, view, label, sortable, onView }: TablePageSpec<Row>, index: number): HTMLElement {
  const { title, explain, sortBy, numeric, ascendingFirst } = columns[index];
  const sorted = view.sort?.column === index ? view.sort : undefined;
  const descending = sorted ? !sorted.descending : Boolean(numeric && !ascendingFirst);
  const content =
    sortBy || sortable
      ? h(
          'button',
          {
            explain,
            key: `${label} column ${index}`,
            on: { click: () => onView({ page: 0, sort: { column: index, descending } }) },
          },
          h('span', {}, title),
          sorted && icon(sorted.descending ? 'down' : 'up'),
        )
      : h('span', { explain }, title);
  const order = sorted && (sorted.descending ? 'descending' : 'ascending');
  return h('th', { class: cellClass(columns, index), attributes: { scope: 'col', 'aria-sort': order } }, content);
}

export interface PagerSpec {
  readonly label: string;
  readonly total: number;
  readonly pageSize: number;
  readonly page: number;
  onPage(page: number): void;
}

/** Draws nothing when one page holds everything. */
export function pager({ label, total, pageSize, page, onPage }: PagerSpec): Child {
  const last = Math.ceil(total / pageSize) - 1;
  if (last < 1) return undefined;
  const step = (name: string, picture: IconName, to: number): HTMLElement =>
    arrowButton(name, picture, to !== page && to >= 0 && to <= last && (() => onPage(to)), `${label} ${name}`);
  const range = `${formatCount(page * pageSize + 1)}–${formatCount(Math.min(total, (page + 1) * pageSize))}`;
  return h(
    'nav',
    { class: 'pager', attributes: { 'aria-label': `Pages of ${label}` } },
    h('span', {}, `${range} of ${formatCount(total)}`),
    step('First page', 'first', 0),
    step('Previous page', 'left', page - 1),
    step('Next page', 'right', page + 1),
    step('Last page', 'last', last),
  );
}

/** Draws a list a page at a time. `draw` places the pager where it belongs. */
export function paged<Item>(
  label: string,
  items: readonly Item[],
  pageSize: number,
  draw: (shown: Item[], pager: Child) => Child,
): HTMLElement {
  const page = new Signal(0);
  return live(() => {
    const shown = items.slice(page.get() * pageSize, (page.get() + 1) * pageSize);
    return draw(shown, pager({ label, total: items.length, pageSize, page: page.get(), onPage: page.set }));
  });
}
