import type { Plugin } from 'chart.js';
import { formatChange, formatOutput } from '../../core/foundation/base/explanation-words';
import { countOf } from '../../core/foundation/base/text';
import { chartCard, type CardSpec } from '../shared/card';
import { shorten } from '../shared/format';
import type { Theme } from '../shared/theme';
import { boundsOf } from './plot';

export interface WaterfallStep {
  readonly column: string;
  /** The row's value, as it is shown. */
  readonly cell: string;
  readonly change: number;
}

export interface WaterfallSpec extends Pick<CardSpec, 'subtitle' | 'controls' | 'footer'> {
  readonly steps: readonly WaterfallStep[];
  readonly base: number;
  readonly value: number;
  readonly scale: string;
  /** What the scale measures, such as `probability of "yes"`. */
  readonly measure: string;
}

/** A step from one total to the next, or a total itself. */
interface Bar {
  readonly label: string;
  readonly from: number;
  readonly to: number;
  readonly text: string;
  readonly isTotal?: boolean;
}

export const MOST_STEPS = 8;
const [RAISES, LOWERS] = [1, 0];
const THICKNESS = 16;
/** Room beyond the bars for their numbers. */
const TEXT_WIDTH = 66;

function barsOf({ steps, base, value, scale }: WaterfallSpec): Bar[] {
  const ranked = steps.toSorted((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const rest = ranked.length > MOST_STEPS + 1 ? ranked.splice(MOST_STEPS) : [];
  const moves = ranked.map(({ column, cell, change }) => ({
    label: `${shorten(column, 20)} = ${shorten(cell, 16)}`,
    change,
  }));
  if (rest.length > 0)
    moves.push({
      label: countOf(rest.length, 'other column'),
      change: rest.reduce((sum, { change }) => sum + change, 0),
    });
  const total = (label: string, at: number): Bar => ({
    label,
    from: at,
    to: at,
    text: formatOutput(at, scale),
    isTotal: true,
  });
  let reached = base;
  return [
    total('The average row', base),
    ...moves.map(({ label, change }) => ({
      label,
      from: reached,
      to: (reached += change),
      text: formatChange(change, scale),
    })),
    total('This row', value),
  ];
}

export function waterfallCard(spec: WaterfallSpec): HTMLElement {
  const { steps, base, value, scale, measure } = spec;
  const bars = barsOf(spec);
  const [low, high] = boundsOf(bars.map(({ to }) => to));
  return chartCard<'bar'>({
    ...spec,
    title: 'Contributions',
    explanation:
      'It starts at the average prediction, and each bar is how far one of this row’s values moves it, down to this row’s prediction. The bars are Shapley values, which share out fairly what columns do together.',
    alternative: `Contributions to the ${measure}. ${bars.map(({ label, text }) => `${label}: ${text}`).join('; ')}.`,
    axes: {
      x: measure.replace(/^(probability|score|vote|log-odds)\b/, (word) => word[0].toUpperCase() + word.slice(1)),
      y: '',
    },
    height: 60 + 27 * (Math.min(steps.length, MOST_STEPS + 1) + 2),
    sheet: () => ({
      columns: ['column', 'value', 'contribution'],
      rows: [
        ['(average row)', '', base],
        ...steps.map(({ column, cell, change }) => [column, cell, change]),
        ['(this row)', '', value],
      ],
    }),
    config: (theme) => ({
      type: 'bar',
      labels: bars.map((_, index) => String(index)),
      datasets: [
        {
          data: bars.map(({ from, to }): [number, number] => [from, to]),
          backgroundColor: bars.map(({ from, to }) => theme.series(to > from ? RAISES : LOWERS)),
          maxBarThickness: THICKNESS,
          borderSkipped: false,
        },
      ],
      indexAxis: 'y',
      events: [],
      layout: { padding: { right: TEXT_WIDTH } },
      scales: {
        x: {
          beginAtZero: false,
          suggestedMin: low,
          suggestedMax: high,
          ticks: {
            maxRotation: 0,
            maxTicksLimit: 6,
            autoSkipPadding: 12,
            // A running total may pass beyond what a probability can be.
            callback: (tick) =>
              scale === 'probability' && Math.abs(Number(tick) - 0.5) > 0.5001 ? '' : formatOutput(Number(tick), scale),
          },
        },
        y: {
          grid: { display: false },
          ticks: {
            autoSkip: false,
            color: theme.foreground,
            font: ({ index }) => ({ size: 12, weight: bars[index]?.isTotal ? 600 : 400 }),
            callback: (index) => bars[Number(index)].label,
          },
        },
      },
      tooltip: { enabled: false },
      plugins: [annotations(bars, theme)],
    }),
  });
}

/** Joins each bar to the next, marks the two totals, and writes every number beside its bar. */
function annotations(bars: readonly Bar[], theme: Theme): Plugin<'bar'> {
  return {
    id: 'waterfall',
    afterDatasetsDraw({ ctx, scales: { x, y } }) {
      ctx.save();
      Object.assign(ctx, {
        strokeStyle: theme.muted,
        fillStyle: theme.foreground,
        lineWidth: 1,
        textBaseline: 'middle',
      });
      bars.forEach(({ from, to, text, isTotal }, index) => {
        const [end, level] = [Math.round(x.getPixelForValue(to)) + 0.5, y.getPixelForValue(index)];
        ctx.beginPath();
        ctx.moveTo(end, level - THICKNESS / 2);
        if (index + 1 < bars.length) ctx.lineTo(end, y.getPixelForValue(index + 1));
        ctx.stroke();
        ctx.beginPath();
        if (isTotal) ctx.arc(end, level, 5, 0, 2 * Math.PI);
        ctx.fill();
        ctx.font = `${isTotal ? 600 : 400} 12px ${theme.font}`;
        ctx.fillText(text, x.getPixelForValue(Math.max(from, to)) + (isTotal ? 10 : 6), level + 1);
      });
      ctx.restore();
    },
  };
}
