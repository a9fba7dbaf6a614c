import { countOf } from '../../core/foundation/base/text';
import type { CalibrationBin } from '../../core/views/report/curves';
import { guideLine, isLabelled, UNIT_SCALE, whiskers, solidLine } from '../figures/plot';
import { chartCard } from '../shared/card';
import { formatShare } from '../shared/format';
import { withAlpha } from '../shared/theme';

export function calibrationCard(bins: readonly CalibrationBin[], subtitle: string, series: number): HTMLElement {
  const describe = ({ predicted, observed, rows }: CalibrationBin): string =>
    `${countOf(rows, 'row')} given about ${formatShare(predicted, 0)}: ${formatShare(observed, 0)} were of the class`;
  return chartCard<'scatter'>({
    title: 'Calibration',
    explanation:
      'Rows are grouped by predicted probability, and each point shows how often the class really occurred, with a 95% interval. On the dashed line the probabilities can be taken at face value; below it they are too high, and above it too low.',
    subtitle,
    alternative: `Calibration. ${bins.map(describe).join('; ')}.`,
    axes: { x: 'Predicted probability', y: 'Share that were of the class' },
    height: 270,
    sheet: () => ({
      columns: ['mean predicted probability', 'observed share', 'low', 'high', 'rows'],
      rows: bins.map(({ predicted, observed, interval, rows }) => [predicted, observed, ...interval, rows]),
    }),
    config: (theme) => ({
      type: 'scatter',
      datasets: [
        {
          label: 'Calibration',
          data: bins.map(({ predicted, observed, interval }) => ({ x: predicted, y: observed, interval })),
          ...solidLine(theme.series(series), 2),
          pointHitRadius: 8,
        },
        guideLine(theme, { x: 0, y: 0 }, { x: 1, y: 1 }),
      ],
      scales: { x: { ...UNIT_SCALE }, y: { ...UNIT_SCALE } },
      tooltip: { filter: isLabelled, label: ({ dataIndex }) => describe(bins[dataIndex]) },
      plugins: [whiskers('y', withAlpha(theme.series(series), 0.6))],
    }),
  });
}
