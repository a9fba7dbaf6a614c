import { countOf, formatCount } from '../../core/foundation/base/text';
import type { Residuals } from '../../core/views/report/residuals';
import { chartCard } from '../shared/card';
import { formatNumber, shorten } from '../shared/format';
import { withAlpha } from '../shared/theme';
import { guideLine, isLabelled, numberTicks, boundsOf } from './plot';

export interface ScatterSpec {
  readonly title?: string;
  readonly residuals: Residuals;
  /** The target as the scores see it, such as `log(price)`. */
  readonly quantity: string;
  readonly series: number;
  /** Gives several charts the same axes. */
  readonly range?: readonly [low: number, high: number];
  readonly height?: number;
  /** Default: `test row`. */
  readonly rowName?: string;
  onPick?(line: number): void;
}

export const valuesOf = ({ points }: Residuals): number[] =>
  points.flatMap(([actual, predicted]) => [actual, predicted]);

export function quantityOf(target: string, transform: string | undefined): string {
  return transform ? `${transform}(${shorten(target, 30)})` : shorten(target, 30);
}

export function predictedCard(spec: ScatterSpec): HTMLElement {
  return scatterCard(spec, {
    title: spec.title ?? 'Predicted against true',
    explanation:
      'Each point is a row that the model had not seen, placed by its true value and the model’s prediction. The nearer the dashed line the better: above it the model guessed too high, and below it too low.',
    axes: { x: `True ${spec.quantity}`, y: `Predicted ${spec.quantity}` },
    place: (actual, predicted) => ({ x: actual, y: predicted }),
    span: spec.range ?? boundsOf(valuesOf(spec.residuals)),
  });
}

export function residualCard(spec: ScatterSpec): HTMLElement {
  return scatterCard(spec, {
    title: 'Residuals',
    explanation:
      'What is left of each row’s true value once the prediction is taken away. An even band around zero is healthy; a curve means a missed pattern, and a funnel suggests a log transform of the target.',
    axes: { x: `Predicted ${spec.quantity}`, y: 'Residual (true − predicted)' },
    place: (actual, predicted) => ({ x: predicted, y: actual - predicted }),
    span: boundsOf(spec.residuals.points.map(([, predicted]) => predicted)),
  });
}

interface Layout {
  readonly title: string;
  readonly explanation: string;
  readonly axes: { readonly x: string; readonly y: string };
  /** The guide line joins the places of perfect predictions of these two values. */
  readonly span: readonly [low: number, high: number];
  place(actual: number, predicted: number): { x: number; y: number };
}

function scatterCard(
  { residuals: { points, rows }, series, onPick, height = 300, rowName = 'test row' }: ScatterSpec,
  layout: Layout,
): HTMLElement {
  const [low, high] = layout.span;
  const which =
    points.length < rows
      ? `A random ${formatCount(points.length)} of ${countOf(rows, rowName)}`
      : countOf(rows, rowName);
  return chartCard<'scatter'>({
    ...layout,
    subtitle: which,
    alternative: `${layout.axes.y} against ${layout.axes.x}. ${which}.`,
    height,
    sheet: () => ({
      columns: ['line', 'true', 'predicted', 'residual'],
      rows: points.map(([actual, predicted, line]) => [line, actual, predicted, actual - predicted]),
    }),
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        {
          label: layout.title,
          data: points.map(([actual, predicted]) => layout.place(actual, predicted)),
          backgroundColor: withAlpha(theme.series(series), points.length > 500 ? 0.45 : 0.7),
          borderWidth: 0,
          pointRadius: points.length > 500 ? 2.2 : 3,
          pointHitRadius: 3,
        },
        guideLine(theme, layout.place(low, low), layout.place(high, high)),
      ],
      scales: { x: { ticks: numberTicks() }, y: { ticks: { ...numberTicks(), maxTicksLimit: 8 } } },
      interaction: { mode: 'nearest', intersect: true },
      onClick: (_event, [hit]) => hit?.datasetIndex === 0 && onPick?.(points[hit.index][2]),
      onHover: (_event, [hit], { canvas }) =>
        (canvas.style.cursor = hit?.datasetIndex === 0 && onPick ? 'pointer' : ''),
      tooltip: {
        filter: (item, index) => index === 0 && isLabelled(item),
        title: ([item]) => item && `Line ${points[item.dataIndex][2]}`,
        label: ({ dataIndex }) =>
          ['True', 'Predicted'].map((name, k) => `${name}: ${formatNumber(points[dataIndex][k])}`),
      },
    }),
  });
}

export function residualHistogramCard({ residuals: { histogram, mean, std }, series }: ScatterSpec): HTMLElement {
  const summary = `Mean ${formatNumber(mean)}, standard deviation ${formatNumber(std)}`;
  return chartCard<'bar'>({
    title: 'Residual distribution',
    explanation:
      'How many rows miss by how much, where a positive residual means that the prediction was too low. A narrow heap centred on zero is best; one off to the side shows a bias.',
    subtitle: summary,
    alternative: `A histogram of the residuals. ${summary}.`,
    axes: { x: 'Residual (true − predicted)', y: 'Rows' },
    height: 290,
    sheet: () => ({ columns: ['from', 'to', 'rows'], rows: histogram.map(({ from, to, rows }) => [from, to, rows]) }),
    config: (theme) => ({
      type: 'bar',
      datasets: [
        {
          data: histogram.map(({ from, to, rows }) => ({ x: (from + to) / 2, y: rows })),
          backgroundColor: theme.series(series),
          categoryPercentage: 1,
          barPercentage: 0.9,
        },
      ],
      scales: {
        x: {
          type: 'linear',
          offset: false,
          grid: { offset: false },
          suggestedMin: histogram[0].from,
          suggestedMax: histogram.at(-1)!.to,
          ticks: numberTicks(),
        },
        y: { ticks: { precision: 0 } },
      },
      tooltip: {
        title: ([{ dataIndex }]) =>
          `${formatNumber(histogram[dataIndex].from)} to ${formatNumber(histogram[dataIndex].to)}`,
        label: ({ dataIndex }) => countOf(histogram[dataIndex].rows, 'row'),
      },
    }),
  });
}
