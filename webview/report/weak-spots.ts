import { countOf, formatCount, joinWords } from '../../core/foundation/base/text';
import { formatMetric } from '../../core/learn/evaluation/metrics/registry';
import type { LearningCurve } from '../../core/views/explain/learning-curve';
import type { Segment, Segments } from '../../core/views/explain/segment-search';
import { numberTicks, spanning, whiskers, solidLine } from '../figures/plot';
import { metricLabel } from '../figures/scores';
import { card, chartCard } from '../shared/card';
import { section } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatNumber, formatShare } from '../shared/format';
import { icon } from '../shared/icons';
import { live } from '../shared/signals';
import { dataTable } from '../shared/table';
import { withAlpha } from '../shared/theme';
import { cardGrid, iconLine } from '../shared/layout';
import { onceSeen } from './navigation';
import { onRequest } from './on-request';
import type { ReportView } from './view';

const HEIGHT = 190;

const LEARNING = {
  title: 'Learning curve',
  explanation:
    'The cross-validation score of this model when it is fitted on fewer rows, with whiskers for the standard deviation between folds. A curve that is still climbing at its end means that more rows would help.',
};

export function weakSpotsSection(view: ReportView): HTMLElement {
  const requested = view.choice<readonly string[]>('learning curve', []);
  return view.perModel((name) => {
    const segments = (): Child =>
      view.withAnswer({ kind: 'segments', model: name }, HEIGHT, (found) => segmentsCard(view, found));
    const learning = (): Child =>
      onRequest(view, { kind: 'learning', model: name }, requested, {
        card: LEARNING,
        offer: `Find out whether more rows would help, by fitting ${name} again on an eighth, a quarter and a half of them.`,
        action: 'Draw Learning Curve',
        working: 'Fitting',
        draw: (curve) => learningCard(view, name, curve),
      });
    return section(
      'Weak spots',
      undefined,
      cardGrid(
        onceSeen(HEIGHT, () => live(segments)),
        view.setup.validation && live(learning),
      ),
    );
  }, view.canExplain);
}

function segmentsCard({ setup }: ReportView, { rows, areOutOfFold, tried, segments }: Segments): HTMLElement {
  const isClasses = setup.task === 'classification';
  const errorText = (error: number): string => (isClasses ? formatShare(error, 0) : formatNumber(error, 3));
  const isDependent = setup.validation?.kind === 'group' || setup.validation?.kind === 'time';
  const table = (): HTMLElement =>
    dataTable<Segment>({
      label: 'Where it fails',
      rows: segments,
      columns: [
        { title: 'Rows where', class: 'wrap', cell: ({ conditions }) => joinWords(conditions) },
        { title: 'Rows', numeric: true, cell: (segment) => formatCount(segment.rows) },
        {
          title: isClasses ? 'Wrong' : 'Off by',
          numeric: true,
          cell: ({ error }) => h('strong', {}, errorText(error)),
        },
        { title: 'Elsewhere', numeric: true, cell: ({ elsewhere }) => errorText(elsewhere) },
      ],
    });
  return card(
    {
      title: 'Where it fails',
      explanation:
        'Groups of rows, named by one or two columns, whose errors are at least half as large again as the others’. A group is listed only if luck could hardly explain it, allowing for how many groups were tried.',
      subtitle: `${countOf(rows, areOutOfFold ? 'out-of-fold row' : 'test row')}, ${countOf(tried, 'possible group')}`,
      footer:
        isDependent &&
        segments.length > 0 &&
        'These rows are grouped or ordered in time, so luck plays a larger part than the test allows for.',
      sheet: () => ({
        columns: ['rows where', 'rows', isClasses ? 'share wrong' : 'mean absolute error', 'elsewhere'],
        rows: segments.map((segment) => [
          joinWords(segment.conditions),
          segment.rows,
          segment.error,
          segment.elsewhere,
        ]),
      }),
    },
    segments.length > 0 ? table() : iconLine(icon('pass'), 'No group of rows has clearly larger errors than the rest.'),
  );
}

function learningCard(
  view: ReportView,
  model: string,
  { metric, folds, points, claim, reason }: LearningCurve,
): HTMLElement {
  const data = points.map(({ rows, mean, std }) => ({ x: rows, y: mean, interval: [mean - std, mean + std] as const }));
  const describe = ({ x, y }: { x: number; y: number }): string =>
    `${formatMetric(metric, y)} with ${countOf(x, 'row')}`;
  const series = view.seriesOf(model);
  return chartCard<'scatter'>({
    ...LEARNING,
    subtitle: `The mean of ${countOf(folds, 'fold')}`,
    controls: h('p', {}, h('strong', {}, claim), ` ${reason}`),
    alternative: `Learning curve: ${data.map(describe).join(', ')}.`,
    axes: { x: 'Training rows', y: metricLabel(metric, view.setup.target_transform) },
    height: 220,
    sheet: () => ({ columns: ['rows', 'mean', 'std'], rows: points.map(({ rows, mean, std }) => [rows, mean, std]) }),
    config: (theme) => ({
      type: 'scatter',
      datasets: [{ data, ...solidLine(theme.series(series), 2), pointHitRadius: 8 }],
      scales: {
        x: { beginAtZero: true, ticks: numberTicks() },
        y: { ...spanning(data), ticks: { ...numberTicks(), maxTicksLimit: 6 } },
      },
      tooltip: { label: ({ dataIndex }) => describe(data[dataIndex]) },
      plugins: [whiskers('y', withAlpha(theme.series(series), 0.6))],
    }),
  });
}
