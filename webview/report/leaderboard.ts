import { trainingScoreShown } from '../../core/learn/evaluation/metrics/rounding';
import { formatMetric, METRICS, metricsShown, type MetricName } from '../../core/learn/evaluation/metrics/registry';
import { countOf } from '../../core/foundation/base/text';
import {
  allModels,
  cvOf,
  describeFolds,
  hasTestRows,
  heldOutScores,
  rankedModels,
  type ModelResult,
  type RunRecord,
} from '../../core/experiment/record/record';
import { TIE_EXPLANATIONS, tieOf } from '../../core/experiment/record/verdict';
import { boundsOf } from '../figures/plot';
import { CV_EXPLANATION, meanAndSpread, metricInSentence, metricLabel, rangeBar } from '../figures/scores';
import { badge, dropdown, notice, section } from '../shared/controls';
import { classNames, h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import { live, Signal } from '../shared/signals';
import { dataTable, type TableColumn } from '../shared/table';
import { seriesVariable } from '../shared/theme';
import { spinner } from '../shared/toolkit';
import { captionLine } from '../shared/layout';
import type { ReportView } from './view';

const TRAIN_EXPLANATION =
  'The score on the rows that the model learned from. Far above the test score it can mean overfitting, though forests and neighbours score near perfectly here by design.';
const OUT_OF_FOLD_EXPLANATION =
  'The score of all the folds’ predictions taken together. This run sets no test rows aside, so the same rows chose the winner, which flatters it a little.';
const TEST_EXPLANATION =
  'The score on rows that were set aside and played no part in any choice. It is the fairest estimate of how the model will do on new data.';

/** How many further test scores there is room for beside the chosen metric. */
function spareColumns(): Signal<number> {
  // In pixels: the page's greatest width, the columns that are always there, and one more.
  const [page, fixed, column] = [1280, 640, 105];
  const count = (): number => Math.max(0, Math.floor((Math.min(innerWidth, page) - fixed) / column));
  const spare = new Signal(count());
  addEventListener('resize', () => spare.set(count()));
  return spare;
}

const spare = spareColumns();

export function leaderboard(view: ReportView): HTMLElement {
  const { setup, feed } = view;
  const chosen = view.choice<MetricName>('metric', setup.metrics[0]);
  const metrics = [...new Set([...setup.metrics, ...metricsShown(setup.task, setup.metrics)])];
  const choices = metrics.map((value) => ({ value, label: METRICS[value].label }));
  const ranking = setup.validation
    ? `Ranked by ${metricInSentence(setup.metrics[0])} in ${describeFolds(setup.validation)}.`
    : 'In the pipeline file’s order: there is no cross-validation to rank by.';
  const scale = setup.target_transform && ` Every score is on the ${setup.target_transform} scale of the target.`;

  const table = (): HTMLElement => {
    const record = feed.record.get();
    const selected = view.model()?.name;
    const others = metrics.filter((metric) => metric !== chosen.get()).slice(0, Math.max(0, spare.get() - 1));
    return dataTable<ModelResult>({
      label: 'Leaderboard',
      rows: rankedModels(record),
      columns: [
        { title: 'Model', class: 'model', sortBy: ({ name }) => name, cell: (model) => modelCell(view, record, model) },
        ...scoreColumns(view, record, chosen.get(), spare.get() > 0),
        ...others.map((metric) => ({
          ...scoreColumn(metric, 'test', METRICS[metric].label),
          group: hasTestRows(setup) ? 'Other test scores' : 'Other out-of-fold scores',
          explain: METRICS[metric].summary,
        })),
      ],
      rowClass: ({ name, status }) =>
        classNames(name === selected && 'selected', name === record.best && 'winner', status !== 'ok' && 'unfinished'),
      onRowClick: ({ name, status }) => status === 'ok' && view.picked.set(name),
    });
  };
  return section(
    'Leaderboard',
    live(() => dropdown('Metric', choices, chosen.get(), chosen.set)),
    live(table),
    captionLine(
      ranking,
      scale,
      live(() => erraticNote(feed.record.get())),
    ),
    live(() => {
      const gain = !view.isRunning() && view.answers.value({ kind: 'blend' });
      return gain && captionLine(gain);
    }),
    h(
      'div',
      { class: 'stack alerts' },
      live(() => troubles(feed.record.get())),
    ),
  );
}

/** The mark would otherwise look wrong, below a model that has none. */
function erraticNote(record: RunRecord): Child {
  const isNeeded = record.models.some(({ name }) => tieOf(record, name) === 'erratic');
  return isNeeded && ` ${TIE_EXPLANATIONS.erratic}`;
}

function scoreColumn(metric: MetricName, part: 'train' | 'test', title: string): TableColumn<ModelResult> {
  const scoreOf = (model: ModelResult): number | undefined =>
    part === 'train'
      ? trainingScoreShown(model.train[metric], heldOutScores(model)[metric])
      : heldOutScores(model)[metric];
  return {
    title,
    numeric: true,
    ascendingFirst: METRICS[metric].lowerIsBetter,
    sortBy: scoreOf,
    cell: (model) => formatMetric(metric, scoreOf(model)),
  };
}

/** Each model's mean and spread on a common scale, so that overlapping models are seen to overlap. */
function spreadBars(view: ReportView, record: RunRecord, metric: MetricName): (model: ModelResult) => Child {
  const scores = allModels(record).flatMap((model) => cvOf(model)[metric] ?? []);
  const [low, high] = boundsOf(scores.flatMap(({ mean, std }) => [mean - std, mean + std]));
  return (model) => {
    const score = cvOf(model)[metric];
    const colour = seriesVariable(view.seriesOf(model.name));
    return score && rangeBar(score.mean, [score.mean - score.std, score.mean + score.std], [low, high], colour);
  };
}

function scoreColumns(
  view: ReportView,
  record: RunRecord,
  metric: MetricName,
  withBars: boolean,
): TableColumn<ModelResult>[] {
  const bars = spreadBars(view, record, metric);
  const group = { group: metricLabel(metric, record.target_transform), groupExplain: METRICS[metric].summary };
  const isMeasured = record.validation && record.metrics.includes(metric);
  return [
    {
      ...scoreColumn(metric, 'test', 'Cross-validation'),
      ...group,
      class: 'leading',
      explain: isMeasured
        ? CV_EXPLANATION
        : 'Cross-validation did not measure this metric. List it under "metrics" in the pipeline file, with "cv" on.',
      sortBy: (model) => cvOf(model)[metric]?.mean,
      cell: (model) => [withBars && bars(model), meanAndSpread(cvOf(model)[metric], metric)],
    },
    { ...scoreColumn(metric, 'train', 'Train'), ...group, explain: TRAIN_EXPLANATION },
    hasTestRows(record)
      ? { ...scoreColumn(metric, 'test', 'Test'), ...group, explain: TEST_EXPLANATION }
      : { ...scoreColumn(metric, 'test', 'Out-of-fold'), ...group, explain: OUT_OF_FOLD_EXPLANATION },
  ];
}

function modelCell(view: ReportView, record: RunRecord, model: ModelResult): Child {
  const { name, status, warnings } = model;
  const mark =
    status === 'ok'
      ? view.swatch(name)
      : status === 'running'
        ? spinner('Training')
        : icon(status === 'failed' ? 'error' : status, status);
  const tie = tieOf(record, name);
  const attributes = { 'aria-pressed': name === view.model()?.name, 'aria-disabled': status !== 'ok' };
  const pick = (): unknown => status === 'ok' && view.picked.set(name);
  return h(
    'span',
    { class: 'named' },
    h('span', { class: 'mark' }, mark),
    h(
      'button',
      { class: 'name', key: `model ${name}`, explain: view.summaryOf(model), attributes, on: { click: pick } },
      name,
    ),
    name === record.best && badge(record.status === 'running' ? 'leading' : 'best', { tone: 'accent' }),
    tie && badge(tie, { explain: TIE_EXPLANATIONS[tie] }),
    model.baseline && !/baseline/i.test(name) && badge('baseline'),
    (status === 'failed' || status === 'cancelled') && badge(status),
    warnings.length > 0 &&
      h('span', { explain: warnings.join('\n') }, icon('warning', countOf(warnings.length, 'warning'))),
  );
}

/** A message that several models share is said once. */
function troubles(record: RunRecord): Child {
  const grouped = (messagesOf: (model: ModelResult) => readonly string[]): [string, string[]][] => {
    const names = new Map<string, string[]>();
    for (const model of rankedModels(record)) {
      for (const message of messagesOf(model)) names.set(message, [...(names.get(message) ?? []), model.name]);
    }
    return [...names];
  };
  const failures = grouped(({ status, error }) => (status === 'failed' ? [error ?? ''] : []));
  const warnings = grouped((model) => model.warnings);
  const warningList = warnings.map(([message, names]) => h('p', {}, h('strong', {}, `${names.join(', ')}: `), message));
  return [
    failures.map(([message, names]) => notice('error', h('strong', {}, `${names.join(', ')} failed: `), message)),
    warnings.length > 0 &&
      notice(
        'warning',
        warnings.length > 2
          ? h('details', {}, h('summary', {}, `${warnings.length} warnings from training`), warningList)
          : warningList,
      ),
  ];
}
