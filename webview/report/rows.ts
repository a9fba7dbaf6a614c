import { formatScore } from '../../core/learn/evaluation/metrics/registry';
import { countOf, quote } from '../../core/foundation/base/text';
import type { QueryOf } from '../../core/views/report/queries';
import type { ListedRow } from '../../core/views/report/row-list';
import type { MatrixCell } from '../figures/confusion';
import { whyLink } from '../figures/why';
import { card } from '../shared/card';
import { busy, closeButton, link, notice } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatAlignedShare, shorten } from '../shared/format';
import { live, Signal } from '../shared/signals';
import { tablePage, type TableColumn } from '../shared/table';
import { mutedLine, captionLine } from '../shared/layout';
import type { ReportView } from './view';

type Listing = Omit<QueryOf<'rows'>, 'kind' | 'page'>;

export function cellRowsCard(
  view: ReportView,
  listing: Listing & { cell: MatrixCell },
  close: () => void,
): HTMLElement {
  const [actual, predicted] = [listing.cell.actual, listing.cell.predicted].map((k) => quote(view.setup.classes[k]));
  const probability: TableColumn<ListedRow> = {
    title: 'Probability',
    numeric: true,
    explain:
      'The probability that the model gave to the class it predicted. A confident mistake is often a wrong label in the data.',
    cell: (row) => formatAlignedShare(row.probability),
  };
  const figure = card(
    {
      title: `Rows that are ${actual}, predicted as ${predicted}`,
      explanation:
        'The rows behind the selected cell, with the most confident predictions first. Select one to open its line in the data file.',
    },
    rowTable(view, 'Rows of the cell', listing, [probability]),
  );
  figure.classList.add('cell-rows');
  figure.firstElementChild!.append(closeButton('Close the list', close));
  return figure;
}

export function largestErrorsCard(view: ReportView, model: string): HTMLElement {
  const number = (title: string, of: (row: ListedRow) => number): TableColumn<ListedRow> => ({
    title,
    numeric: true,
    cell: (row) => formatScore(of(row), row.actual),
  });
  return card(
    {
      title: 'Largest errors',
      explanation:
        'The rows that the model missed by most, which are often outliers or mistakes in the data. Select one to open its line in the data file.',
      subtitle: view.setup.target_transform && `On the ${view.setup.target_transform} scale`,
    },
    rowTable(view, 'Largest errors', { model, part: 'test' }, [
      number('True', (row) => row.actual),
      number('Predicted', (row) => row.predicted),
      number('Residual', (row) => row.actual - row.predicted),
    ]),
  );
}

/** Pages come from the engine one at a time. The rows' own cells follow, if the data file can still be read. */
function rowTable(view: ReportView, label: string, listing: Listing, measures: TableColumn<ListedRow>[]): HTMLElement {
  const { answers, setup, send } = view;
  const { part } = listing;
  const page = new Signal(0);
  const open = ({ line }: ListedRow): void => send({ kind: 'openLine', part, line });
  // The last page stays up while the next one comes, so that the pager keeps its place and the focus.
  let drawn: Child = busy('Finding the rows…');

  return live(() => {
    const reply = answers.ask({ kind: 'rows', ...listing, page: page.get() });
    if (reply.state === 'failed') return notice('error', reply.message);
    if (reply.state === 'waiting') return drawn;
    const { rows, total, pageSize } = reply.value;
    if (total === 0) return mutedLine('No rows fall in this cell.');
    const cells = answers.ask({ kind: 'cells', part, lines: rows.map(({ line }) => line) });
    const features = cells.state === 'done' ? cells.value : [];
    const columns: TableColumn<ListedRow>[] = [
      { title: view.lineWord, numeric: true, cell: (row) => link(String(row.line), () => open(row)) },
      ...(setup.data.id === undefined ? [] : [{ title: setup.data.id, cell: (row: ListedRow) => row.id }]),
      ...measures,
      ...(view.isBaseline()
        ? []
        : [{ title: 'Explain', cell: ({ line }: ListedRow) => whyLink(line, () => view.explainRow!(part, line)) }]),
      ...features.map(({ name, numeric, values }, index) => ({
        title: shorten(name),
        numeric,
        class: index === 0 ? 'group-start' : undefined,
        cell: (row: ListedRow) => values[rows.indexOf(row)] ?? h('span', { class: 'muted' }, '–'),
      })),
    ];
    const omitted = features.length > 0 ? setup.data.features.length - features.length : 0;
    return (drawn = [
      tablePage({
        label,
        columns,
        rows,
        total,
        pageSize,
        view: { page: page.get() },
        onView: (next) => page.set(next.page),
        onRowClick: open,
      }),
      omitted > 0 && captionLine(`Open a line to see its ${countOf(omitted, 'other column')}.`),
      cells.state === 'failed' && captionLine(cells.message),
    ]);
  });
}
