import type { PredictionOverview, ViewCell, ViewColumn } from '../../core/views/predict/prediction-view';
import { whyLink } from '../figures/why';
import { link } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatAlignedShare, formatNumber, shorten } from '../shared/format';
import { icon } from '../shared/icons';
import { tablePage, type TableColumn, type TablePosition } from '../shared/table';
import type { Results } from './messages';

type Row = readonly ViewCell[];

const LONGEST_CELL = 36;

export function rowsTable(
  { overview, rows, view, pageSize }: Results,
  onView: (view: TablePosition) => void,
  { openLine, explain }: Record<'openLine' | 'explain', (line: number) => void>,
): HTMLElement {
  const predictionAt = overview.columns.findIndex(({ role }) => role === 'prediction');
  const drawCell = ({ role, numeric }: ViewColumn, at: number, row: Row): Child => {
    const cell = row[at];
    if (cell === null) return h('span', { class: 'absent' }, role === 'prediction' ? 'none' : '–');
    if (role === 'line') return link(String(cell), () => openLine(Number(cell)));
    if (role === 'prediction')
      return h(
        'span',
        {},
        typeof cell === 'number' ? formatNumber(cell) : text(cell),
        whyLink(Number(row[0]), () => explain(Number(row[0]))),
      );
    if (role === 'probability')
      return at === overview.initialSort.column ? meter(Number(cell)) : formatAlignedShare(Number(cell));
    if (typeof cell === 'number') return formatNumber(cell);
    const isMiss =
      role === 'truth' &&
      overview.task === 'classification' &&
      row[predictionAt] !== null &&
      row[predictionAt] !== cell;
    if (isMiss)
      return h('span', { class: 'miss', attributes: { title: 'Not what was predicted' } }, text(cell), icon('error'));
    if (numeric && role === 'truth' && overview.task === 'regression') return formatNumber(Number(cell));
    return numeric && /\.\d{7,}$/.test(cell)
      ? h('span', { attributes: { title: cell } }, formatNumber(Number(cell)))
      : text(cell);
  };
  const columns = overview.columns.map((column, at): TableColumn<Row> => ({
    title: column.role === 'truth' ? 'Actual' : column.title,
    explain: explanationOf(column, at, overview),
    numeric: column.numeric && !(column.role === 'truth' && overview.task === 'classification'),
    ascendingFirst: column.role === 'line' || column.role === 'id',
    class: `${column.role}${column.role === 'input' && overview.columns[at - 1].role !== 'input' ? ' group-start' : ''}`,
    cell: (row) => drawCell(column, at, row),
  }));
  return h(
    'div',
    { class: 'rows' },
    tablePage({ label: 'Predictions', columns, rows, total: overview.rows, pageSize, view, sortable: true, onView }),
  );
}

function text(cell: string): Child {
  return cell.length > LONGEST_CELL ? h('span', { attributes: { title: cell } }, shorten(cell, LONGEST_CELL)) : cell;
}

function meter(share: number): Child {
  return h('span', { class: 'meter' }, bar(share), h('span', {}, formatAlignedShare(share)));
}

export function bar(share: number): HTMLElement {
  return h('span', { class: 'bar' }, h('span', { style: { width: `${100 * share}%` } }));
}

function explanationOf(
  { role, title }: ViewColumn,
  at: number,
  { target, positive, initialSort }: PredictionOverview,
): string | undefined {
  if (role === 'line') return 'The line of the file. Click one to open it there.';
  if (role === 'prediction') return `The predicted ${target}.`;
  if (role === 'bound') return 'One end of the range that should hold the true value for nine rows in ten.';
  if (role === 'truth') return `The ${target} that the file gives.`;
  if (role === 'score')
    return `This model gives no probabilities. A higher score means ${positive ?? 'the predicted class'} is more likely.`;
  if (role !== 'probability') return undefined;
  return `The model's probability of ${at === initialSort.column ? (positive ?? 'the predicted class') : title}.`;
}
