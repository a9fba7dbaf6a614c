import type { Chart, ChartDataset, LegendItem, Plugin, ScaleOptions } from 'chart.js';
import { formatNumber } from '../shared/format';
import { withAlpha, type Theme } from '../shared/theme';

export interface PlotPoint {
  readonly x: number;
  readonly y: number;
  /** The ends of its whisker. */
  readonly interval?: readonly [low: number, high: number];
}

export type Series = ChartDataset<'scatter', PlotPoint[]>;

export const UNIT_SCALE: ScaleOptions<'linear'> = { min: 0, max: 1, ticks: { stepSize: 0.2, maxRotation: 0 } };

export const numberTicks = () => ({
  maxRotation: 0,
  autoSkipPadding: 12,
  callback: (value: string | number) => formatNumber(Math.abs(Number(value)) < 1e-300 ? 0 : Number(value)),
});

/** Points joined by a solid line, which may run a little past the edge of the plot so that they are drawn whole. */
export function solidLine(colour: string, borderWidth: number) {
  return { showLine: true, clip: 6, borderColor: colour, backgroundColor: colour, borderWidth };
}

/** A dashed line to read the data against, such as what guessing would give. It has no tooltip and no legend entry. */
export function guideLine(theme: Theme, from: PlotPoint, to: PlotPoint): Series {
  const borderColor = withAlpha(theme.foreground, 0.5);
  return {
    data: [from, to],
    showLine: true,
    borderColor,
    borderWidth: 1,
    borderDash: [4, 4],
    pointRadius: 0,
    order: 9,
  };
}

export const isLabelled = ({ dataset }: { dataset: { label?: string } }): boolean => dataset.label !== undefined;

/** A legend of short strokes, which show a line's dashes as well as its colour. */
export const lineLegend = (isShown = (item: LegendItem): boolean => item.text !== undefined) => ({
  display: true,
  labels: {
    usePointStyle: true,
    pointStyleWidth: 18,
    generateLabels: (chart: Chart): LegendItem[] =>
      (chart.data.datasets as Series[])
        .map(({ label, borderColor, borderWidth, borderDash }, datasetIndex) => ({
          datasetIndex,
          text: label!,
          fontColor: chart.legend?.options.labels.color,
          hidden: !chart.isDatasetVisible(datasetIndex),
          pointStyle: 'line' as const,
          strokeStyle: borderColor as string,
          lineWidth: Math.max(2, borderWidth as number),
          lineDash: borderDash as number[],
        }))
        .filter(isShown),
  },
});

/** Draws the `interval` of each point that has one, along an axis. */
export function whiskers<Type extends 'scatter' | 'bar'>(axis: 'x' | 'y', colour: string, lineWidth = 1): Plugin<Type> {
  return {
    id: 'whiskers',
    // Thick whiskers are drawn first, or they would hide the points.
    [lineWidth > 1 ? 'beforeDatasetsDraw' : 'afterDatasetsDraw'](chart: Chart) {
      const { ctx, scales } = chart;
      ctx.save();
      Object.assign(ctx, { strokeStyle: colour, lineWidth }).beginPath();
      for (const { data: elements, index } of chart.getSortedVisibleDatasetMetas()) {
        const points = chart.data.datasets[index].data as unknown as PlotPoint[];
        const cap = points.length > 40 || lineWidth > 1 ? 0 : 3;
        points.forEach(({ interval }, at) => {
          if (!interval) return;
          const across = elements[at][axis === 'x' ? 'y' : 'x'];
          const [low, high] = interval.map((end) => scales[axis].getPixelForValue(end));
          const strokes = [
            [low, across, high, across],
            ...[low, high].map((end) => [end, across - cap, end, across + cap]),
          ];
          for (const [a, b, c, d] of strokes) {
            ctx.moveTo(...(axis === 'x' ? ([a, b] as const) : ([b, a] as const)));
            ctx.lineTo(...(axis === 'x' ? ([c, d] as const) : ([d, c] as const)));
          }
        });
      }
      ctx.stroke();
      ctx.restore();
    },
  };
}

export function boundsOf(values: readonly number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** Scale options that leave room for every whisker. */
export function spanning(points: readonly Pick<PlotPoint, 'interval'>[]) {
  const ends = points.flatMap(({ interval }) => interval ?? []);
  if (ends.length === 0) return {};
  const [suggestedMin, suggestedMax] = boundsOf(ends);
  return { suggestedMin, suggestedMax };
}
