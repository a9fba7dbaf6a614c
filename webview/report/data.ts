import { countOf, formatCount, quote } from '../../core/foundation/base/text';
import { describeFolds, hasTestRows, type DataSummary, describeLeftOutRows } from '../../core/experiment/record/record';
import { card, chartCard } from '../shared/card';
import { inEditor } from '../shared/channel';
import { facts, goToLine, link, section } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatShare, shorten, warningsFirst } from '../shared/format';
import { icon } from '../shared/icons';
import { dataTable, paged } from '../shared/table';
import { describeFormat } from '../shared/table-format';
import { NEUTRAL } from '../shared/theme';
import { figureStack, cardGrid } from '../shared/layout';
import type { ReportView, Setup } from './view';

const CLASSES_PER_PAGE = 12;
const PARTS = [
  ['all', 'All'],
  ['train', 'Train'],
  ['test', 'Test'],
] as const;

export function dataSection(view: ReportView): HTMLElement {
  const { setup } = view;
  const { class_counts, data } = setup;
  const extras = [leftOutCard(data), notesCard(view)].filter(Boolean);
  return section(
    'Data',
    undefined,
    figureStack(
      cardGrid(class_counts && distributionCard(setup.classes, class_counts), summaryCard(view)),
      extras.length > 0 && cardGrid(extras),
    ),
  );
}

function distributionCard(classes: readonly string[], counts: NonNullable<Setup['class_counts']>): HTMLElement {
  const parts = PARTS.filter(([part]) => counts[part].some((count) => count > 0));
  const totals = parts.map(([part]) => counts[part].reduce((a, b) => a + b, 0));
  const shareOf = (part: number, k: number): number => counts[parts[part][0]][k] / (totals[part] || 1);
  const isPaged = classes.length > CLASSES_PER_PAGE;
  const order = [...classes.keys()].sort((a, b) => (isPaged ? counts.all[b] - counts.all[a] : 0));
  const largest = Math.max(...order.flatMap((k) => parts.map((_, part) => shareOf(part, k))));

  return paged('Class distribution', order, CLASSES_PER_PAGE, (shown, footer) =>
    chartCard<'bar'>({
      title: 'Class distribution',
      explanation:
        'The share of each class among all usable rows, the training rows and the test rows. The three should match unless you undersampled, and a very short bar is a rare class, for which accuracy misleads.',
      subtitle: isPaged && 'Largest classes first',
      footer,
      alternative: `Rows of each class: ${shown.map((k) => `${classes[k]} ${formatCount(counts.all[k])}`).join(', ')}.`,
      axes: { x: 'Class', y: 'Share of rows' },
      height: 240,
      sheet: () => ({
        columns: ['class', ...parts.map(([part]) => part)],
        rows: classes.map((name, k) => [name, ...parts.map(([part]) => counts[part][k])]),
      }),
      config: (theme) => ({
        type: 'bar',
        labels: shown.map((k) => classes[k]),
        datasets: parts.map(([, label], part) => ({
          label: `${label} (${formatCount(totals[part])})`,
          data: shown.map((k) => shareOf(part, k)),
          backgroundColor: theme.series(part === 0 ? NEUTRAL : part - 1),
          categoryPercentage: shown.length < 4 ? 0.6 : 0.8,
        })),
        interaction: { mode: 'index', intersect: false },
        scales: {
          x: {
            grid: { display: false },
            ticks: { autoSkip: false, callback: (index) => shorten(classes[shown[Number(index)]], 16) },
          },
          y: { suggestedMax: largest, ticks: { maxTicksLimit: 6, callback: (share) => formatShare(Number(share)) } },
        },
        legend: { display: true },
        tooltip: {
          displayColors: true,
          label: ({ datasetIndex: part, dataIndex }) =>
            `${parts[part][1]}: ${countOf(counts[parts[part][0]][shown[dataIndex]], 'row')}, ${formatShare(shareOf(part, shown[dataIndex]))}`,
        },
      }),
    }),
  );
}

function summaryCard({ setup, send }: ReportView): HTMLElement {
  const { data, rows, classes, positive, target_transform, validation } = setup;
  const file = (path: string, part: 'test' | 'outOfFold'): Child =>
    inEditor ? link(path, () => send({ kind: 'openLine', part, line: 1 })) : path;
  const task = classes.length
    ? `${countOf(classes.length, 'class', 'classes')}${positive === undefined ? '' : `, with ${quote(positive)} as positive`}`
    : `a number${target_transform ? `, modelled and scored on the ${target_transform} scale` : ''}`;
  return card(
    {
      title: 'How the data was used',
      explanation:
        'How the file was read, and which of its rows and columns went into the run. If the format was detected wrongly, set it under data.csv in the pipeline file.',
    },
    facts([
      [
        'File',
        [file(data.path, 'outOfFold'), `: ${countOf(data.rows, 'row')}, ${countOf(data.columns.length, 'column')}`],
      ],
      ...(data.test_file ? [['Test file', file(data.test_file.path, 'test')] as const] : []),
      ...(data.weight === undefined
        ? []
        : [['Weights', `${data.weight}, in fits and scores; matrices count rows`] as [string, string]]),
      ['Read as', describeFormat(data.format).join(', ')],
      ['Target', `${quote(data.target)}: ${task}`],
      ['Features', countOf(data.features.length, 'column')],
      ['Training', `${countOf(rows.train, 'row')}, ${describeFolds(validation)}`],
      ['Test', hasTestRows(setup) ? countOf(rows.test, 'row') : 'None: every score is from the folds'],
      ['Rows left out', describeLeftOutRows(data).join(', ') || 'None'],
      ['Run', setup.id],
    ]),
  );
}

function leftOutCard({ left_out_columns: rows }: DataSummary): Child {
  if (rows.length === 0) return undefined;
  return card(
    {
      title: 'Columns left out',
      explanation:
        'Columns of the file that no model saw, each with the reason. To bring one back, take it out of data.drop in the pipeline file.',
      sheet: () => ({ columns: ['column', 'reason'], rows: rows.map(({ column, reason }) => [column, reason]) }),
    },
    dataTable({
      label: 'Columns left out',
      rows,
      pageSize: 10,
      columns: [
        { title: 'Column', class: 'label', sortBy: ({ column }) => column, cell: ({ column }) => column },
        { title: 'Reason', class: 'wrap', sortBy: ({ reason }) => reason, cell: ({ reason }) => `It ${reason}.` },
      ],
    }),
  );
}

function notesCard({ setup: { data }, send }: ReportView): Child {
  const rows = warningsFirst(data.notes);
  if (rows.length === 0) return undefined;
  const goTo = (line: number | undefined): Child =>
    inEditor &&
    line !== undefined && [' ', goToLine(data.path, line, () => send({ kind: 'openLine', part: 'outOfFold', line }))];
  return card(
    {
      title: 'Notes on the file',
      explanation:
        'What the reader noticed or decided while reading the file. A warning may need a change to the data or to the pipeline file.',
    },
    dataTable({
      label: 'Notes on the file',
      rows,
      pageSize: 6,
      columns: [
        {
          title: 'Note',
          class: 'wrap',
          cell: ({ level, message, lines }) =>
            h('span', { class: 'finding-line' }, icon(level, level), h('span', {}, message, goTo(lines?.[0]))),
        },
      ],
    }),
  );
}
