import { formatDifference, formatInterval, VERDICT_WORDS } from '../../core/foundation/base/differences';
import { formatScore, METRICS } from '../../core/foundation/base/metrics';
import { joinWords } from '../../core/foundation/base/text';
import type { ComparedScore, Comparison } from '../../core/views/report/compare';
import type { SettingDifference } from '../../core/views/report/compare-settings';
import { CV_EXPLANATION, INTERVAL_EXPLANATION, meanAndSpread, verdictIcon } from '../figures/scores';
import { section, term } from '../shared/controls';
import { classNames, h, type Child } from '../shared/dom';
import { shorten } from '../shared/format';
import { dataTable, type TableColumn } from '../shared/table';
import type { ComparePage } from './messages';
import { letterOf } from './runs';

type MetricRow = Comparison['metrics'][number];

const metricColumn: Omit<TableColumn<MetricRow>, 'title'> = {
  cell: ({ metric }) => term(METRICS[metric].label, METRICS[metric].summary),
};

function differenceCell({ test, difference, interval, verdict }: ComparedScore, spelt: boolean): Child {
  if (difference === undefined) return '–';
  if (!interval || !verdict) return formatDifference(difference, test);
  const isClear = verdict === 'better' || verdict === 'worse';
  return h(
    'span',
    {
      class: classNames('difference', !isClear && 'muted'),
      explain: spelt ? undefined : `${VERDICT_WORDS[verdict]}; 95% interval ${formatInterval(interval, test)}`,
    },
    formatDifference(difference, test),
    !spelt && h('span', { class: 'mark' }, isClear && verdictIcon(verdict)),
  );
}

export function metricsSection(page: ComparePage): HTMLElement {
  const { runs, metrics } = page.comparison;
  // With two runs there is room to spell the interval out; with more it is on hover.
  const spelt = runs.length === 2 && metrics.some(({ scores }) => scores[1].interval);
  const columns = runs.flatMap((_, index): TableColumn<MetricRow>[] => {
    const score: TableColumn<MetricRow> = {
      title: letterOf(page, index),
      class: 'group-start',
      numeric: true,
      cell: ({ scores }) => formatScore(scores[index].test),
    };
    const explain = 'This run’s test score less A’s. For log loss, RMSE and MAE, lower is better.';
    return index === 0
      ? [score]
      : [
          score,
          {
            title: `${letterOf(page, index)} − A`,
            numeric: true,
            explain,
            cell: ({ scores }) => differenceCell(scores[index], spelt),
          },
        ];
  });
  const sureness: TableColumn<MetricRow>[] = [
    {
      title: '95% interval',
      numeric: true,
      explain: INTERVAL_EXPLANATION,
      cell: ({ scores: [, { interval, test }] }) => (interval ? formatInterval(interval, test) : '–'),
    },
    {
      title: 'Reading',
      cell: ({ scores: [, { verdict }] }) =>
        verdict &&
        h(
          'span',
          { class: classNames(verdict !== 'better' && verdict !== 'worse' && 'muted') },
          verdictIcon(verdict),
          ` ${VERDICT_WORDS[verdict]}`,
        ),
    },
  ];
  const validated = metrics.filter(({ scores }) => scores.some(({ cv }) => cv));
  const validation = runs.map((_, index): TableColumn<MetricRow> => ({
    title: letterOf(page, index),
    numeric: true,
    cell: ({ scores }) => meanAndSpread(scores[index].cv),
  }));
  const scales = [...new Set(runs.flatMap(({ target_transform }) => target_transform ?? []))].map((scale) => {
    const letters = runs.flatMap(({ target_transform }, index) =>
      target_transform === scale ? letterOf(page, index) : [],
    );
    return `Scores of ${joinWords(letters)} are on the ${scale} scale of the target.`;
  });
  return section(
    'Metrics',
    undefined,
    h(
      'div',
      { class: 'figures' },
      dataTable({
        label: 'Test metrics',
        rows: metrics,
        columns: [{ ...metricColumn, title: 'Test score' }, ...columns, ...(spelt ? sureness : [])],
      }),
      validated.length > 0 &&
        dataTable({
          label: 'Cross-validation metrics',
          rows: validated,
          columns: [{ ...metricColumn, title: 'Cross-validation', explain: CV_EXPLANATION }, ...validation],
        }),
      scales.length > 0 && h('p', { class: 'muted' }, scales.join(' ')),
    ),
  );
}

function settingsTable(page: ComparePage, label: string, rows: readonly SettingDifference[]): HTMLElement {
  const valueColumn = (index: number): TableColumn<SettingDifference> => ({
    title: letterOf(page, index),
    class: 'wrap setting',
    cell({ values }) {
      const value = values[index];
      return h(
        'span',
        { class: classNames(value !== values[0] && 'differs', value === null && 'muted') },
        value === null ? '–' : shorten(value, 400),
      );
    },
  });
  const columns = [
    {
      title: label,
      class: 'wrap setting',
      cell: ({ setting }: SettingDifference) => setting.split(/(?=[.[])/).map((piece) => [h('wbr'), piece]),
    },
    ...page.runs.map((_, index) => valueColumn(index)),
  ];
  return dataTable({ label, rows, columns, pageSize: 15 });
}

export function settingsSection(page: ComparePage): HTMLElement {
  const { settings, parameters } = page.comparison;
  return section(
    'Settings that differ',
    undefined,
    h(
      'div',
      { class: 'figures settings' },
      settings.length > 0
        ? settingsTable(page, 'Setting', settings)
        : h('p', { class: 'muted' }, 'None: the runs had the same settings and the same data.'),
      parameters.length > 0 && settingsTable(page, 'Chosen parameter', parameters),
    ),
  );
}
