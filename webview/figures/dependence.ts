import { formatOutput } from '../../core/foundation/base/explanation-words';
import type { Dependence } from '../../core/views/explain/dependence';
import { chartCard, type CardSpec } from '../shared/card';
import type { Plot } from '../shared/chart';
import { formatCell, formatShare, shorten } from '../shared/format';
import { withAlpha, type Theme } from '../shared/theme';
import { isLabelled, lineLegend, type Series, solidLine } from './plot';

export interface DependenceLine {
  /** Indexes the dependence's `lines`. */
  readonly k: number;
  readonly label: string;
  readonly series: number;
}

export interface DependenceSpec extends Pick<CardSpec, 'subtitle'> {
  readonly dependence: Dependence;
  readonly lines: readonly DependenceLine[];
  readonly scale: string;
  /** Common to the charts that stand together, so that a weak column looks weak. */
  readonly range: readonly [low: number, high: number];
}

/** The distribution has a strip of its own under the plot, so that it is not read against the axis. */
const STRIP = 20;
const WIDEST_BAR = 28;

export function dependenceCard(spec: DependenceSpec): HTMLElement {
  const { dependence, lines, scale, subtitle } = spec;
  const { column, type, grid, rows } = dependence;
  const at = (k: number, point: number): string => formatOutput(dependence.lines[k][point], scale);
  const spoken = ({ k, label }: DependenceLine): string =>
    `${label}: ${grid.map((cell, point) => `${at(k, point)} at ${formatCell(cell, type)}`).join(', ')}`;
  return chartCard<'scatter'>({
    title: column,
    subtitle,
    explanation: `The mean prediction for the same ${rows} rows, with this column set to each value in turn (partial dependence). The grey bars beneath show where the rows really lie; where they are few, so is the evidence.`,
    alternative: `How the prediction moves with ${column}. ${lines.map(spoken).join('. ')}.`,
    axes: { x: '', y: '' },
    height: lines.length > 1 ? 230 : 190,
    sheet: () => ({
      columns: [column, ...lines.map(({ label }) => label)],
      rows: grid.map((cell, point) => [
        type === 'numeric' ? cell : formatCell(cell, type),
        ...lines.map(({ k }) => dependence.lines[k][point]),
      ]),
    }),
    config: (theme) => configure(spec, theme),
  });
}

function configure({ dependence, lines, scale, range }: DependenceSpec, theme: Theme): Plot<'scatter'> {
  const { type, grid, shares, isBinned } = dependence;
  const isCategories = type === 'categorical';
  // Categories have no order of their own, so they take that of the first line.
  const leading = dependence.lines[lines[0].k];
  const points = [...grid.keys()].sort((a, b) => (isCategories ? leading[b] - leading[a] : 0));
  const places = points.map((point, place) => (isCategories ? place : Number(grid[point])));
  const [min, max] = isCategories ? [-0.5, grid.length - 0.5] : [places[0], places.at(-1)!];
  const bars = isCategories ? points.map((point) => shares[point]) : shares;
  const datasets = lines.map(({ k, label, series }): Series => ({
    label,
    data: points.map((point, place) => ({ x: places[place], y: dependence.lines[k][point] })),
    ...solidLine(theme.series(series), 2),
    showLine: !isCategories,
    pointRadius: isCategories ? 4 : 1.5,
  }));
  const labelAt = (place: number): string => formatCell(grid[points[place]], type);
  return {
    type: 'scatter',
    datasets,
    layout: { padding: { right: 6 } },
    interaction: { mode: 'nearest', axis: 'x', intersect: false },
    scales: {
      x: {
        min,
        max,
        grid: { display: false, tickLength: STRIP + 6 },
        border: { display: false },
        afterBuildTicks(axis) {
          if (isCategories || grid.length <= 5) axis.ticks = places.map((value) => ({ value }));
        },
        ticks: isCategories
          ? {
              autoSkip: false,
              maxRotation: 50,
              callback: (place) => shorten(labelAt(Number(place)), grid.length > 4 ? 11 : 16),
            }
          : {
              maxRotation: 0,
              maxTicksLimit: 6,
              autoSkipPadding: 10,
              includeBounds: type === 'date',
              callback: (value) => formatCell(Number(value), type).slice(0, type === 'date' ? 10 : undefined),
            },
      },
      y: {
        suggestedMin: range[0],
        suggestedMax: range[1],
        ticks: { maxTicksLimit: 6, callback: (value) => formatOutput(Number(value), scale) },
      },
    },
    legend: { ...lineLegend(), display: lines.length > 1 },
    tooltip: {
      displayColors: lines.length > 1,
      filter: isLabelled,
      title: ([item]) =>
        item && labelAt(item.dataIndex) + (isCategories ? ` (${formatShare(bars[item.dataIndex])} of rows)` : ''),
      label: ({ dataset, parsed }) => `${dataset.label}: ${formatOutput(parsed.y!, scale)}`,
    },
    plugins: [
      {
        id: 'distribution',
        afterDraw({ ctx, chartArea: { left, width, bottom }, scales: { x } }) {
          const [step, tallest] = [width / bars.length, Math.max(...bars)];
          const across = isBinned ? step - 1 : Math.min(isCategories ? WIDEST_BAR : WIDEST_BAR / 3, 0.6 * step);
          ctx.save();
          ctx.fillStyle = withAlpha(theme.foreground, 0.25);
          bars.forEach((share, bar) => {
            const centre = isBinned ? left + (bar + 0.5) * step : x.getPixelForValue(places[bar]);
            const size = share && Math.max(1, (STRIP * share) / tallest);
            ctx.fillRect(centre - across / 2, bottom + STRIP + 4 - size, across, size);
          });
          ctx.restore();
        },
      },
    ],
  };
}
