import { countOf } from '../../core/foundation/base/text';
import { hasTestRows, heldOutName } from '../../core/experiment/record/record';
import type { Coverage } from '../../core/views/explain/coverage';
import { numberTicks, spanning, whiskers } from '../figures/plot';
import { chartCard } from '../shared/card';
import { segmented } from '../shared/controls';
import type { Child } from '../shared/dom';
import { formatNumber, formatShare, shorten } from '../shared/format';
import type { Signal } from '../shared/signals';
import { withAlpha } from '../shared/theme';
import type { ReportView } from './view';

const LEVELS = [0.8, 0.9, 0.95].map((value) => ({ value, label: formatShare(value) }));
const CARD_HEIGHT = 390;

export function intervalsCard(view: ReportView, model: string, level: Signal<number>): Child {
  if (!view.setup.validation)
    return view.placeholder(CARD_HEIGHT, 'Intervals need out-of-fold predictions. Turn "cv" on in the pipeline file.');
  if (view.isRunning()) return view.placeholder(CARD_HEIGHT, 'Intervals appear when training ends.');
  const choice = segmented('Level', LEVELS, level.get(), level.set);
  return view.withAnswer(
    { kind: 'coverage', model, level: level.get() },
    CARD_HEIGHT,
    (found) => draw(view, model, found, level.get(), choice),
    choice,
  );
}

function draw(view: ReportView, model: string, coverage: Coverage, level: number, controls: Child): HTMLElement {
  const { rows, covered, luck, widths, points, notes } = coverage;
  const { setup } = view;
  const series = view.seriesOf(model);
  const [narrow, usual, wide] = widths.map((width) => formatNumber(width, 3));
  const held = `${formatShare(level)} intervals hold ${formatShare(covered)} of ${countOf(rows, `${heldOutName(setup)} row`)}`;
  const caveat = !hasTestRows(setup)
    ? 'The same rows set their width, so this is no test of them.'
    : luck[1] < level && 'That is too few for luck: these rows differ from the training rows, so expect misses.';
  const placed = points.map((point, x) => ({
    ...point,
    x: x + 1,
    isInside: point.actual >= point.low && point.actual <= point.high,
  }));
  const ranges = placed.map(({ x, predicted, low, high }) => ({ x, y: predicted, interval: [low, high] as const }));
  return chartCard<'scatter'>({
    title: 'How sure',
    explanation:
      'Each bar is the range given for one row, and the dot its true value. The ranges are conformal intervals, set from the out-of-fold errors and wider where those are larger. Predictions for new rows get them too.',
    subtitle: held,
    controls,
    footer: [
      narrow === wide
        ? `They are ${usual} wide.`
        : `They are typically ${usual} wide, and most are from ${narrow} to ${wide}.`,
      caveat,
      ...notes,
    ]
      .filter(Boolean)
      .join(' '),
    alternative: `${held}.`,
    axes: {
      x: `${countOf(points.length, 'row')}, from the lowest prediction to the highest`,
      y: shorten(setup.data.target, 30),
    },
    height: 270,
    sheet: () => ({
      columns: ['line', 'true', 'predicted', 'low', 'high'],
      rows: points.map(({ line, actual, predicted, low, high }) => [line, actual, predicted, low, high]),
    }),
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        ...[true, false].map((inside) => ({
          label: inside ? 'True value inside' : 'Outside',
          data: placed.filter(({ isInside }) => isInside === inside).map(({ x, actual }) => ({ x, y: actual })),
          pointStyle: inside ? ('circle' as const) : ('crossRot' as const),
          pointRadius: inside ? 2 : 4.5,
          borderWidth: inside ? 0 : 2,
          backgroundColor: theme.foreground,
          borderColor: theme.foreground,
        })),
        { label: '', data: ranges, pointRadius: 0 },
      ],
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      scales: {
        x: { min: 0, max: points.length + 1, grid: { display: false }, ticks: { display: false } },
        y: { ...spanning(ranges), ticks: numberTicks() },
      },
      legend: {
        display: true,
        labels: { usePointStyle: true, boxWidth: 6, boxHeight: 6, filter: ({ text }) => text !== '' },
      },
      tooltip: {
        filter: (_, index) => index === 0,
        title: ([item]) => item && `${view.lineWord} ${placed[item.parsed.x! - 1].line}`,
        label({ parsed }) {
          const { actual, predicted, low, high } = placed[parsed.x! - 1];
          return [
            `True: ${formatNumber(actual)}`,
            `Predicted: ${formatNumber(predicted)}`,
            `Range: ${formatNumber(low)} to ${formatNumber(high)}`,
          ];
        },
      },
      plugins: [whiskers('y', withAlpha(theme.series(series), 0.5), 2.5)],
    }),
  });
}
