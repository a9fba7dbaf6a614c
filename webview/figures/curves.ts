import type { Plugin } from 'chart.js';
import type { ClassCurves, Curves, Point } from '../../core/views/report/curves';
import { card, type CardSpec } from '../shared/card';
import { chart } from '../shared/chart';
import { shorten } from '../shared/format';
import { watch } from '../shared/signals';
import { withAlpha, type Theme } from '../shared/theme';
import { guideLine, isLabelled, lineLegend, UNIT_SCALE, type Series, solidLine } from './plot';

export type CurveKind = 'roc' | 'precisionRecall';

export interface CurveLine {
  readonly label: string;
  readonly curves: ClassCurves;
  /** Its place in the palette. Without one it is drawn in the text colour. */
  readonly series?: number;
  /** A faint line is background, and has no legend entry. */
  readonly weight?: 'strong' | 'faint';
}

export interface CurveSpec extends Pick<CardSpec, 'subtitle'> {
  readonly lines: readonly CurveLine[];
  /** The precision of guessing, where the lines share one. */
  readonly prevalence?: number;
  /** Where the threshold stands. The chart follows the signals that this reads. */
  marker?(): Point | undefined;
}

const CURVE_KINDS = {
  roc: {
    title: 'ROC curve',
    explanation:
      'The share of positives found against the share of negatives wrongly flagged, as the threshold falls from strict to lenient. Nearer the top left corner is better, the dashed diagonal is guessing, and AUC is the area beneath.',
    axes: { x: 'False-positive rate', y: 'True-positive rate (recall)' },
    area: 'roc_auc',
    areaName: 'AUC',
  },
  precisionRecall: {
    title: 'Precision-recall curve',
    explanation:
      'How often a positive prediction is right, against the share of positives found; it says more than the ROC curve when positives are rare. Nearer the top right corner is better, a dashed line is guessing, and AP is the average precision.',
    axes: { x: 'Recall', y: 'Precision' },
    area: 'average_precision',
    areaName: 'AP',
  },
} as const;

/** Stands for the average of the classes where a class's index is expected. */
export const ALL_CLASSES = -1;

export function curvesOfClass(curves: Curves, k: number): ClassCurves | undefined {
  return (k === ALL_CLASSES ? curves.average : curves.classes[k]) ?? undefined;
}

export function classChoices(classes: readonly string[]): { value: number; label: string }[] {
  const each = classes.map((label, value) => ({ value, label }));
  return classes.length > 2 ? [{ value: ALL_CLASSES, label: 'Average of all classes' }, ...each] : each;
}

export function curveCard(kind: CurveKind, { lines, prevalence, marker, subtitle }: CurveSpec): HTMLElement {
  const { title, explanation, axes, area, areaName } = CURVE_KINDS[kind];
  const caption = ({ label, curves }: CurveLine): string =>
    `${shorten(label, 30)} (${areaName} ${curves[area].toFixed(3)})`;
  const named = lines.filter(({ weight }) => weight !== 'faint');
  let marked: Point | undefined;

  const picture = chart<'scatter'>({
    alternative: `${title}: ${named.map(caption).join(', ')}.`,
    axes,
    height: 270 + 11 * named.length,
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        ...lines.map((line): Series => ({
          ...strokeOf(line, theme),
          label: caption(line),
          stepped: kind === 'precisionRecall' && 'after',
          data: line.curves[kind].map(([x, y]) => ({ x, y })),
        })),
        ...(kind === 'roc' ? [guideLine(theme, { x: 0, y: 0 }, { x: 1, y: 1 })] : []),
        ...(kind !== 'roc' && prevalence ? [guideLine(theme, { x: 0, y: prevalence }, { x: 1, y: prevalence })] : []),
      ],
      parsing: false,
      scales: { x: { ...UNIT_SCALE }, y: { ...UNIT_SCALE } },
      interaction: { mode: 'nearest', intersect: false },
      legend: lineLegend(({ datasetIndex }) => named.includes(lines[datasetIndex!])),
      tooltip: {
        displayColors: true,
        filter: (item, index) => index === 0 && isLabelled(item),
        title: ([item]) => item?.dataset.label,
        label: ({ parsed }) => [`${axes.x}: ${parsed.x!.toFixed(3)}`, `${axes.y}: ${parsed.y!.toFixed(3)}`],
      },
      plugins: [markerPlugin(theme, () => marked)],
    }),
  });
  watch(() => {
    marked = marker?.();
    picture.dataset.marker = marked?.map((value) => value.toFixed(4)).join() ?? '';
    picture.chart?.draw();
  });
  const sheet = () => ({
    columns: ['curve', axes.x, axes.y],
    rows: lines.flatMap(({ label, curves }) => curves[kind].map((point) => [label, ...point])),
  });
  return card({ title, explanation, subtitle, sheet }, picture, picture);
}

function strokeOf({ series, weight }: CurveLine, theme: Theme): Omit<Series, 'data'> {
  const plain = weight === 'faint' ? withAlpha(theme.foreground, 0.16) : theme.foreground;
  const colour = series === undefined ? plain : theme.series(series);
  return {
    ...solidLine(colour, weight === 'strong' ? 2.5 : weight === 'faint' ? 1 : 1.4),
    borderDash: theme.dash(series ?? 0),
    borderJoinStyle: 'round',
    order: weight === 'strong' ? 0 : weight === 'faint' ? 2 : 1,
    pointRadius: 0,
  };
}

function markerPlugin(theme: Theme, marked: () => Point | undefined): Plugin<'scatter'> {
  return {
    id: 'marker',
    afterDatasetsDraw({ ctx, scales }) {
      const point = marked();
      if (!point) return;
      ctx.save();
      Object.assign(ctx, { fillStyle: theme.foreground, strokeStyle: theme.background, lineWidth: 2 }).beginPath();
      ctx.arc(scales.x.getPixelForValue(point[0]), scales.y.getPixelForValue(point[1]), 5.5, 0, 2 * Math.PI);
      ctx.fill();
      ctx.stroke();
      ctx.restore();
    },
  };
}
