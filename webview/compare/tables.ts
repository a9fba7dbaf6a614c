import { formatDifference, formatInterval, VERDICT_WORDS } from '../../core/learn/evaluation/metrics/differences';
import { formatScore, METRICS } from '../../core/learn/evaluation/metrics/registry';
import { joinWords } from '../../core/foundation/base/text';
import type { ComparedScore, Comparison } from '../../core/views/report/compare';
import {
  FOLD_INTERVAL_EXPLANATION,
  LESS_LUCK,
  LUCK_EXPLANATION,
  plainDifferenceOf,
  SPENDS_TEST_ROWS,
} from '../../core/views/report/compare-lead';
import type { SettingDifference } from '../../core/views/report/compare-settings';
import { CV_EXPLANATION, INTERVAL_EXPLANATION, meanAndSpread, verdictIcon } from '../figures/scores';
import { section, term } from '../shared/controls';
import { classNames, h, type Child } from '../shared/dom';
import { shorten } from '../shared/format';
import { dataTable, type TableColumn } from '../shared/table';
import { mutedLine } from '../shared/layout';
import type { ComparePage } from './messages';
import { letterOf } from './runs';

/** A metric whose difference allows for luck takes two rows, so that the first is plain subtraction. */
type MetricRow = Comparison['metrics'][number] & { readonly stage?: 'plain' | 'less luck' };

/** One run's score on one metric, held against the first run's. */
interface Reading extends Pick<ComparedScore, 'difference' | 'interval' | 'verdict'> {
  readonly score?: number;
}

/** What a table of scores is about. */
interface Basis {
  readonly label: string;
  readonly title: string;
  readonly explain?: string;
  readonly explainInterval: string;
  read(score: ComparedScore): Reading;
}

const VALIDATION: Basis = {
  label: 'Cross-validation metrics',
  title: 'Cross-validation',
  explain: CV_EXPLANATION,
  explainInterval: FOLD_INTERVAL_EXPLANATION,
  read: ({ cv, cv_difference }) => ({ score: cv?.mean, ...cv_difference }),
};

const TEST: Basis = {
  label: 'Test metrics',
  title: 'Test score',
  explainInterval: INTERVAL_EXPLANATION,
  read: (score) => ({ ...score, score: score.test }),
};

const isClear = (verdict: Reading['verdict']): boolean => verdict === 'better' || verdict === 'worse';

function differenceCell({ score, difference, interval, verdict }: Reading, showsInterval: boolean): Child {
  if (difference === undefined) return '–';
  if (!interval || !verdict) return formatDifference(difference, score);
  return h(
    'span',
    {
      class: classNames('difference', !isClear(verdict) && 'muted'),
      explain: showsInterval ? undefined : `${VERDICT_WORDS[verdict]}; 95% interval ${formatInterval(interval, score)}`,
    },
    formatDifference(difference, score),
    !showsInterval && h('span', { class: 'mark' }, isClear(verdict) && verdictIcon(verdict)),
  );
}

function scoreTable(page: ComparePage, basis: Basis): Child {
  const { runs, metrics } = page.comparison;
  const { label, title, explain } = basis;
  const rows = metrics
    .filter(({ scores }) => scores.some((score) => basis.read(score).score !== undefined))
    .flatMap((row): MetricRow[] =>
      basis === VALIDATION && row.scores.some((score) => plainDifferenceOf(score) !== undefined)
        ? [
            { ...row, stage: 'plain' },
            { ...row, stage: 'less luck' },
          ]
        : [row],
    );
  const read = ({ scores, stage }: MetricRow, run: number): Reading => {
    const reading = basis.read(scores[run]);
    if (stage !== 'plain') return reading;
    return { score: reading.score, difference: plainDifferenceOf(scores[run]) ?? reading.difference };
  };
  if (rows.length === 0) return undefined;
  // With two runs there is room to spell the interval out; with more it is on hover.
  const showsInterval = runs.length === 2 && rows.some((row) => read(row, 1).interval);
  const isUnpaired = basis === VALIDATION && runs.some(({ same_folds }) => !same_folds);
  const columns = runs.flatMap((_, index): TableColumn<MetricRow>[] => {
    const letter = letterOf(page, index);
    const score: TableColumn<MetricRow> = {
      title: letter,
      class: 'group-start',
      numeric: true,
      // Where there is no paired interval, the folds' spread is the only guide to noise.
      cell: (row) =>
        row.stage !== 'less luck' &&
        (isUnpaired ? meanAndSpread(row.scores[index].cv) : formatScore(read(row, index).score)),
    };
    const difference: TableColumn<MetricRow> = {
      title: `${letter} − A`,
      numeric: true,
      explain: 'This run’s score less A’s. For an error or a loss, lower is better.',
      cell: (row) => differenceCell(read(row, index), showsInterval),
    };
    const isCompared = index > 0 && (basis !== VALIDATION || runs[index].same_folds);
    return isCompared ? [score, difference] : [score];
  });
  const sureness: TableColumn<MetricRow>[] = [
    {
      title: '95% interval',
      class: 'interval-column',
      numeric: true,
      explain: basis.explainInterval,
      cell(row) {
        const { interval, score } = read(row, 1);
        return interval ? formatInterval(interval, score) : row.stage !== 'plain' && '–';
      },
    },
    {
      title: 'Reading',
      class: 'reading-column',
      cell(row) {
        const { verdict } = read(row, 1);
        return (
          verdict &&
          h(
            'span',
            { class: classNames(!isClear(verdict) && 'muted') },
            verdictIcon(verdict),
            ` ${VERDICT_WORDS[verdict]}`,
          )
        );
      },
    },
  ];
  const name = ({ metric, stage }: MetricRow): Child =>
    stage === 'less luck'
      ? h('span', { class: 'less-luck' }, term(LESS_LUCK, LUCK_EXPLANATION))
      : term(METRICS[metric].label, METRICS[metric].summary);
  return dataTable({
    label,
    rows,
    columns: [{ title, explain, cell: name }, ...columns, ...(showsInterval ? sureness : [])],
  });
}

export function metricsSection(page: ComparePage): HTMLElement {
  const { runs, resampling } = page.comparison;
  const scales = [...new Set(runs.flatMap(({ target_transform }) => target_transform ?? []))].map((scale) => {
    const letters = runs.flatMap(({ target_transform }, index) =>
      target_transform === scale ? letterOf(page, index) : [],
    );
    return `Scores of ${joinWords(letters)} are on the ${scale} scale of the target.`;
  });
  const hasTestRows = runs.some(({ rows }) => rows.test > 0);
  const validation = scoreTable(page, VALIDATION);
  const notes = [hasTestRows && validation && SPENDS_TEST_ROWS, resampling, ...scales].filter(Boolean);
  return section(
    'Metrics',
    undefined,
    h(
      'div',
      { class: 'figures scores' },
      validation,
      scoreTable(page, hasTestRows ? TEST : { ...TEST, title: 'Out of fold' }),
      notes.length > 0 && mutedLine(notes.join(' ')),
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
        : mutedLine('None: the runs had the same settings and the same data.'),
      parameters.length > 0 && settingsTable(page, 'Chosen parameter', parameters),
    ),
  );
}
