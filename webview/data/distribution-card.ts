import { countOf, formatCount } from '../../core/foundation/base/text';
import type { Distribution, TopValues } from '../../core/views/explore/distribution';
import type { Histogram } from '../../core/views/explore/histogram';
import { card, chartCard, type CardSpec } from '../shared/card';
import { formatShare, shorten } from '../shared/format';
import type { Theme } from '../shared/theme';
import { mutedLine } from '../shared/layout';
import { type Plot } from '../shared/chart';
import { groupLayout } from './group-layout';
import { binLabels, edgeLabels } from './labels';

export interface DistributionCard extends Pick<CardSpec, 'subtitle' | 'footer' | 'wide'> {
  readonly title?: string;
  readonly explanation?: string;
  /** Names the axis of the values. */
  readonly name: string;
  readonly series?: number;
}

const HISTOGRAM =
  'Each bar counts the rows whose value lies in its range. A long tail on one side is skew, which a Log or YeoJohnson step can even out.';
const TOP_VALUES =
  'Each bar counts the rows that hold one value, the commonest first. A value with few rows gives a model little to learn from.';
const TICK_WIDTH = 26;
const LETTER_WIDTH = 7;

export function distributionCard(distribution: Distribution, spec: DistributionCard): HTMLElement {
  if (distribution.kind === 'values') return valuesCard(distribution, spec);
  const heading = { title: 'Histogram', explanation: HISTOGRAM, ...spec };
  if (!distribution.counts.length) return card(heading, mutedLine('The column has no values.'));
  const labels = binLabels(distribution);
  return chartCard({
    ...heading,
    alternative: `Histogram of ${spec.name}, in ${countOf(labels.length, 'bin')} from ${labels[0]} to ${labels.at(-1)}.`,
    axes: { x: shorten(spec.name, 48), y: 'Rows' },
    height: 220,
    config: (theme) => histogramConfig(distribution, theme, spec.series ?? 0),
    sheet: () => ({
      columns: [spec.name, 'rows'],
      rows: labels.map((label, bin) => [label, distribution.counts[bin]]),
    }),
  });
}

function describeCount(count: number, total: number): string {
  return `${countOf(count, 'row')} (${formatShare(count / total)})`;
}

/** The axis counts bins, so that months of unequal length are drawn equally wide. */
function histogramConfig(histogram: Histogram, theme: Theme, series: number): Plot<'bar'> {
  const { counts, edges, scale } = histogram;
  const total = counts.reduce((sum, count) => sum + count, 0);
  const titles = binLabels(histogram);
  const [labels, shift] = scale === 'whole' ? [titles, 0.5] : [edgeLabels(histogram), 0];
  const widest = Math.max(...labels.map((label) => label.length));
  const width = edges[1] - edges[0];
  // Counted from zero, every second or fifth edge is a rounder number than the rest.
  const first = scale === 'date' ? 0 : Math.round(edges[0] / (width || 1) + shift);
  const ticksFor = (pixels: number) => {
    const room = pixels / (TICK_WIDTH + widest * LETTER_WIDTH);
    const stride = [1, 2, 5, 10, 20].find((step) => labels.length / step <= room) ?? 20;
    return [...labels.keys()]
      .filter((index) => (first + index) % stride === 0)
      .map((index) => ({ value: index + shift }));
  };
  return {
    type: 'bar',
    datasets: [
      {
        data: counts.map((y, bin) => ({ x: bin + 0.5, y: y || null })) as unknown as number[],
        backgroundColor: theme.series(series),
        categoryPercentage: 1,
        barPercentage: scale === 'whole' ? 0.8 : 0.94,
        minBarLength: 2,
        maxBarThickness: scale === 'whole' ? 96 : undefined,
      },
    ],
    interaction: { mode: 'index', intersect: false },
    scales: {
      x: {
        type: 'linear',
        offset: false,
        min: 0,
        max: counts.length,
        grid: { display: false },
        afterBuildTicks: (axis) => void (axis.ticks = ticksFor(axis.chart.width)),
        ticks: { autoSkip: false, maxRotation: 0, callback: (value) => labels[Number(value) - shift] },
      },
      y: { ticks: { precision: 0, maxTicksLimit: 6 } },
    },
    tooltip: {
      title: ([item]) => titles[item.dataIndex],
      label: (item) => describeCount(counts[item.dataIndex], total),
    },
  };
}

function valuesCard({ values, others }: TopValues, spec: DistributionCard): HTMLElement {
  const heading = { title: others.values ? 'Commonest values' : 'Values', explanation: TOP_VALUES, ...spec };
  if (!values.length) return card(heading, mutedLine('The column has no values.'));
  const total = values.reduce((sum, { count }) => sum + count, others.count);
  const labels = values.map(({ label }) => label);
  const layout = groupLayout(labels, shorten(spec.name, 32), 'Rows');
  const rest =
    others.values > 0 &&
    `Not shown: ${countOf(others.values, 'other value')}, in ${describeCount(others.count, total)}.`;
  return chartCard<'bar'>({
    ...heading,
    ...layout.card,
    wide: spec.wide || layout.card.wide,
    footer: rest ? [spec.footer && [spec.footer, ' '], rest] : spec.footer,
    alternative: `Rows for each value of ${spec.name}. The commonest is ${labels[0]}, with ${formatCount(values[0].count)}.`,
    config: (theme) => ({
      type: 'bar',
      labels,
      datasets: [
        {
          data: values.map(({ count }) => count),
          backgroundColor: theme.series(spec.series ?? 0),
          maxBarThickness: 28,
          minBarLength: 2,
        },
      ],
      ...layout.options({ ticks: { precision: 0, maxTicksLimit: 6 } }),
      tooltip: { label: (item) => describeCount(values[item.dataIndex].count, total) },
    }),
    sheet: () => ({ columns: [spec.name, 'rows'], rows: values.map(({ label, count }) => [label, count]) }),
  });
}
