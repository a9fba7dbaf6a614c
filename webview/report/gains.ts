import { countOf, quote } from '../../core/foundation/base/text';
import { heldOutName, heldOutRows } from '../../core/experiment/record/record';
import type { ClassCurves } from '../../core/views/report/curves';
import { guideLine, isLabelled, boundsOf, solidLine } from '../figures/plot';
import { chartCard } from '../shared/card';
import { formatNumber, formatShare, shorten } from '../shared/format';
import { withAlpha } from '../shared/theme';
import type { Setup } from './view';

const percent = (share: number | string): string => formatShare(Number(share), 0);
const shareTicks = () => ({
  maxRotation: 0,
  maxTicksLimit: 6,
  callback: (share: number | string) => formatShare(Number(share)),
});

/** Fewer rows than this would leave each tenth too few to show a rate. */
const ROWS_FOR_TENTHS = 500;

/** How often the positive class really occurs, from the rows that the model ranks highest to the lowest. */
export function outcomeByRankCard(setup: Setup, { gains, prevalence }: ClassCurves, series: number, height: number) {
  const [groups, word] = heldOutRows(setup) < ROWS_FOR_TENTHS ? [5, 'fifths'] : [10, 'tenths'];
  const step = (gains!.length - 1) / groups;
  const rates = Array.from({ length: groups }, (_, group) =>
    Math.min(1, (gains![(group + 1) * step] - gains![group * step]) * prevalence * groups),
  );
  const label = quote(shorten(setup.positive!));
  const name = (group: number): string =>
    `Ranked ${percent(group / groups)} to ${percent((group + 1) / groups)} from the top`;
  return chartCard<'bar'>({
    title: 'Predicted against true',
    explanation: `The rows are sorted by how likely the model finds ${label}, and each bar is how many of one group really were. The steeper the fall, the better it tells rows apart; the dashed line is a guess.`,
    subtitle: `${countOf(heldOutRows(setup), `${heldOutName(setup)} row`)} in ${word}, by how likely the model finds ${label}`,
    alternative: `The share that were ${label}, from the likeliest rows to the least likely: ${rates.map(percent).join(', ')}.`,
    axes: { x: '', y: `Share that were ${label}` },
    height,
    sheet: () => ({
      columns: ['rows', 'share that were positive'],
      rows: rates.map((rate, group) => [name(group), rate]),
    }),
    config: (theme) => ({
      type: 'bar',
      labels: rates.map((_, group) => String(group)),
      datasets: [{ data: rates, backgroundColor: theme.series(series), categoryPercentage: 1, barPercentage: 0.82 }],
      layout: { padding: { top: 14 } },
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: {
          grid: { display: false },
          ticks: {
            autoSkip: false,
            maxRotation: 0,
            callback: (group) => (group === 0 ? 'Likeliest' : group === groups - 1 ? 'Least likely' : ''),
          },
        },
        y: { beginAtZero: true, suggestedMax: boundsOf(rates)[1], ticks: shareTicks() },
      },
      tooltip: {
        title: ([{ dataIndex }]) => name(dataIndex),
        label: ({ dataIndex }) => `${formatShare(rates[dataIndex])} were ${label}`,
      },
      plugins: [
        {
          id: 'rates',
          afterDatasetsDraw({ ctx, chartArea: { left, right }, scales: { x, y } }) {
            const level = y.getPixelForValue(prevalence);
            ctx.save();
            Object.assign(ctx, {
              strokeStyle: withAlpha(theme.foreground, 0.6),
              fillStyle: theme.muted,
              font: `11px ${theme.font}`,
              textAlign: 'right',
            });
            ctx.setLineDash([4, 4]);
            ctx.beginPath();
            ctx.moveTo(left, level);
            ctx.lineTo(right, level);
            ctx.stroke();
            if (rates.at(-1)! < prevalence / 2) ctx.fillText(`All rows: ${percent(prevalence)}`, right, level - 5);
            ctx.setLineDash([]);
            Object.assign(ctx, {
              fillStyle: theme.foreground,
              strokeStyle: theme.background,
              lineWidth: 3,
              textAlign: 'center',
            });
            rates.forEach((rate, group) => {
              const place = [percent(rate), x.getPixelForValue(group), y.getPixelForValue(rate) - 4] as const;
              ctx.strokeText(...place);
              ctx.fillText(...place);
            });
            ctx.restore();
          },
        },
      ],
    }),
  });
}

/** The subtitle reads the curve at the top 20% of rows. `gains` has a point for each percent. */
const QUOTED_SHARE = 20;

export function gainsCard({ gains, prevalence }: ClassCurves, label: string, rowsName: string, series: number) {
  const points = gains!.map((found, step) => ({ x: step / (gains!.length - 1), y: found }));
  const reading = ({ x, y }: { x: number; y: number }): string =>
    `top ${percent(x)} hold ${percent(y)} of ${quote(shorten(label))}${x > 0 ? `, ${formatNumber(y / x, 2)} times a guess` : ''}`;
  return chartCard<'scatter'>({
    title: 'Whom to take first',
    explanation:
      'The gains curve: work down the rows from the likeliest, and it shows how much of the class you have reached. The dashed diagonal is taking rows at random, and the other dashed line a perfect order.',
    subtitle: `${rowsName}: the ${reading(points[QUOTED_SHARE])}`,
    alternative: `Gains curve. ${[10, 20, 50].map((step) => `The ${reading(points[step])}`).join('. ')}.`,
    axes: { x: 'Share of rows taken, likeliest first', y: `Share of ${quote(shorten(label))} reached` },
    height: 270,
    sheet: () => ({ columns: ['share of rows', 'share of the class'], rows: points.map(({ x, y }) => [x, y]) }),
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        { label: 'Gains', data: points, ...solidLine(theme.series(series), 2.5), pointRadius: 0 },
        guideLine(theme, { x: 0, y: 0 }, { x: 1, y: 1 }),
        guideLine(theme, { x: 0, y: 0 }, { x: prevalence, y: 1 }),
      ],
      scales: { x: { min: 0, max: 1, ticks: shareTicks() }, y: { min: 0, max: 1, ticks: shareTicks() } },
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      tooltip: { filter: isLabelled, label: ({ dataIndex }) => `The ${reading(points[dataIndex])}` },
    }),
  });
}
