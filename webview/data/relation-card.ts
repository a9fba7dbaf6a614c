import { BoxAndWiskers, BoxPlotController } from '@sgratzl/chartjs-chart-boxplot';
import { Chart, type Scale } from 'chart.js';
import { countOf } from '../../core/foundation/base/text';
import type { Box } from '../../core/views/explore/box';
import type { Histogram } from '../../core/views/explore/histogram';
import type { ColumnPicture } from '../../core/views/explore/preview';
import type { Relation } from '../../core/views/explore/relation';
import { chartCard } from '../shared/card';
import { formatShare, shorten } from '../shared/format';
import { withAlpha } from '../shared/theme';
import { groupLayout } from './group-layout';
import { binLabels, edgeLabels, formatValue } from './labels';

Chart.register(BoxPlotController, BoxAndWiskers);

const BOXES =
  'Each box holds the middle half of a group’s values, with a line at the median; whiskers reach the usual range and dots lie beyond it. The less the boxes overlap, the more the column says about the target.';
const LEGEND_HEIGHT = 30;
const MOST_DATE_TICKS = 6;
const SHARES =
  'Each bar splits the rows that hold one value among the classes. The more the bars differ, the more the column says about the target.';

export function relationCard(relation: Relation, column: ColumnPicture, target: string): HTMLElement {
  const footer =
    'omitted' in relation && relation.omitted > 0
      ? `Not shown: ${countOf(relation.omitted, 'smaller group')}.`
      : undefined;
  const byValue = { title: 'Target by value', by: column.name, of: target, footer };
  const { distribution } = column;
  const calendar = distribution.kind === 'histogram' && distribution.scale === 'date' ? distribution : undefined;
  switch (relation.kind) {
    case 'classes-by-level':
      return sharesCard(relation, column.name, target, footer);
    case 'column-by-class':
      return boxCard({ ...relation, title: 'By class', by: target, of: column.name, calendar, footer });
    case 'target-by-level':
      return boxCard({ ...byValue, ...relation });
    case 'target-by-range':
      return boxCard({ ...byValue, ...relation, labels: binLabels(relation) });
  }
}

interface Boxes {
  readonly title: string;
  readonly by: string;
  readonly of: string;
  readonly labels: readonly string[];
  readonly boxes: readonly (Box | undefined)[];
  /** For dates, whose round values only the calendar knows. */
  readonly calendar?: Histogram;
  readonly footer?: string;
}

function dateAxis(calendar: Histogram) {
  const labels = new Map(edgeLabels(calendar).map((label, index) => [calendar.edges[index], label]));
  const stride = [1, 2, 4, 6, 12].find((step) => calendar.edges.length / step <= MOST_DATE_TICKS) ?? 24;
  const ticks = calendar.edges.filter((_, index) => index % stride === 0).map((value) => ({ value }));
  return {
    min: calendar.edges[0],
    max: calendar.edges.at(-1),
    afterBuildTicks: (axis: Scale) => void (axis.ticks = ticks),
    ticks: { maxRotation: 0, callback: (value: number) => labels.get(value) },
  };
}

function boxCard({ title, by, of, calendar, footer, ...all }: Boxes): HTMLElement {
  const isDate = calendar !== undefined;
  const groups = all.boxes.flatMap((box, index) => (box ? [{ ...box, label: all.labels[index] }] : []));
  const labels = groups.map(({ label }) => label);
  const layout = groupLayout(labels, shorten(by, 32), shorten(of, 32));
  const show = (value: number) => formatValue(value, isDate);
  const describe = ({ count, median, q1, q3, low, high, outlierCount }: Box) => [
    countOf(count, 'row'),
    `Median ${show(median)}`,
    `Middle half ${show(q1)} to ${show(q3)}`,
    `Whiskers ${show(low)} to ${show(high)}`,
    ...(outlierCount ? [`${countOf(outlierCount, 'row')} beyond`] : []),
  ];
  const numberAxis = { beginAtZero: false, ticks: { maxTicksLimit: 8, maxRotation: 0 } };
  return chartCard<'boxplot'>({
    ...layout.card,
    title,
    explanation: BOXES,
    footer,
    alternative: `Box plots of ${of} for ${countOf(groups.length, 'group')} of ${by}.`,
    config: (theme) => ({
      type: 'boxplot',
      labels,
      datasets: [
        {
          data: groups.map(({ q1, median, q3, low, high, outliers }) => ({
            q1,
            median,
            q3,
            whiskerMin: low,
            whiskerMax: high,
            min: Math.min(low, ...outliers),
            max: Math.max(high, ...outliers),
            outliers: [...outliers],
          })),
          backgroundColor: withAlpha(theme.series(0), 0.3),
          borderColor: theme.series(0),
          borderWidth: 1,
          medianColor: theme.foreground,
          outlierRadius: 1.75,
          outlierBackgroundColor: withAlpha(theme.series(0), 0.7),
          outlierBorderWidth: 0,
          itemRadius: 0,
          meanRadius: 0,
          maxBarThickness: 32,
          clip: false,
        },
      ],
      ...layout.options(calendar ? dateAxis(calendar) : numberAxis),
      tooltip: { label: (item) => describe(groups[item.dataIndex]) },
    }),
    sheet: () => ({
      columns: [
        by,
        'rows',
        'lower whisker',
        'lower quartile',
        'median',
        'upper quartile',
        'upper whisker',
        'rows beyond',
      ],
      rows: groups.map(({ label, count, low, q1, median, q3, high, outlierCount }) => [
        label,
        count,
        ...[low, q1, median, q3, high].map((value) => (isDate ? show(value) : value)),
        outlierCount,
      ]),
    }),
  });
}

function sharesCard(
  relation: Relation & { kind: 'classes-by-level' },
  name: string,
  target: string,
  footer?: string,
): HTMLElement {
  const { labels, counts } = relation;
  const hasOthers = counts.some((row) => row.at(-1)! > 0);
  const classes = hasOthers ? [...relation.classes, 'Other classes'] : relation.classes;
  const totals = counts.map((row) => row.reduce((sum, count) => sum + count, 0));
  const layout = groupLayout(labels, shorten(name, 32), `Share of rows, by ${shorten(target, 32)}`);
  return chartCard<'bar'>({
    ...layout.card,
    height: layout.card.height + LEGEND_HEIGHT,
    title: 'By class',
    explanation: SHARES,
    footer,
    alternative: `The share of each class of ${target} for ${countOf(labels.length, 'value')} of ${name}.`,
    config: (theme) => ({
      type: 'bar',
      labels: [...labels],
      datasets: classes.map((label, index) => ({
        label: shorten(label),
        data: counts.map((row, level) => row[index] / (totals[level] || 1)),
        backgroundColor: index === relation.classes.length ? withAlpha(theme.foreground, 0.25) : theme.series(index),
        maxBarThickness: 28,
      })),
      ...layout.options({
        stacked: true,
        max: 1,
        ticks: { stepSize: 0.25, callback: (share: number) => formatShare(share) },
      }),
      legend: { display: true },
      tooltip: {
        displayColors: true,
        label: ({ dataset, dataIndex, datasetIndex, raw }) =>
          `${dataset.label}: ${formatShare(raw as number)} (${countOf(counts[dataIndex][datasetIndex], 'row')})`,
      },
    }),
    sheet: () => ({
      columns: [name, ...classes],
      rows: labels.map((label, level) => [label, ...counts[level].slice(0, classes.length)]),
    }),
  });
}
