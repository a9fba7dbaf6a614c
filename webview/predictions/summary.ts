import { formatScore, METRICS, type MetricName } from '../../core/learn/evaluation/metrics/registry';
import { countOf, formatCount } from '../../core/foundation/base/text';
import type { PredictionOverview } from '../../core/views/predict/prediction-view';
import { card } from '../shared/card';
import { term } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatAlignedShare, formatNumber, formatShare, shorten } from '../shared/format';
import { bar } from './rows';

const CLASSES_SHOWN = 6;

export function summaryCards(overview: PredictionOverview): Child {
  return overview.predicted > 0 && h('div', { class: 'cards summary' }, spreadCard(overview), scoresCard(overview));
}

function figure(name: Child, value: string, detail?: string): HTMLElement {
  return h(
    'div',
    {},
    h('dt', {}, name),
    h('dd', {}, h('strong', {}, value), detail && h('span', { class: 'muted' }, detail)),
  );
}

function spreadCard({ target, range, classCounts, threshold, positive, scores }: PredictionOverview): HTMLElement {
  const title = `Predicted ${target}`;
  if (range) {
    const figures = [
      figure('Lowest', formatNumber(range.min)),
      figure('Median', formatNumber(range.median)),
      figure('Highest', formatNumber(range.max)),
    ];
    const explanation =
      "The spread of the predictions, in the target's own unit. A range far from the training data's suggests that these rows differ from it.";
    return card({ title, explanation }, h('dl', { class: 'figures' }, figures));
  }
  const shown =
    classCounts.length > CLASSES_SHOWN
      ? classCounts.toSorted((a, b) => b[1] - a[1]).slice(0, CLASSES_SHOWN)
      : classCounts;
  const others = classCounts.length - shown.length;
  const actual = scores?.confusion?.map(
    (row, k) => [classCounts[k][0], row.reduce((sum, count) => sum + count)] as const,
  );
  return card(
    {
      title,
      explanation:
        "How many rows got each class. Shares far from the training data's suggest that these rows differ from it.",
      subtitle: threshold !== undefined && `${positive} where its probability is over ${formatShare(threshold)}`,
      footer: others > 0 && `and ${countOf(others, 'rarer class', 'rarer classes')}`,
      sheet: () => ({ columns: ['class', 'rows'], rows: classCounts }),
    },
    [
      shareBars(shown, classCounts),
      // Beside the scores there is room for the true shares of a few classes.
      actual && actual.length <= 3 && [h('h4', {}, 'Actual'), shareBars(actual, actual, 'actual')],
    ],
  );
}

type Counts = PredictionOverview['classCounts'];

function shareBars(shown: Counts, all: Counts, kind = ''): HTMLElement {
  const total = all.reduce((sum, [, count]) => sum + count, 0);
  return h(
    'div',
    { class: `shares ${kind}` },
    shown.map(([label, count]) => [
      h('span', { attributes: { title: label } }, shorten(label)),
      bar(count / total),
      h('span', { class: 'numeric' }, formatCount(count)),
      h('span', { class: 'numeric muted' }, formatAlignedShare(count / total)),
    ]),
  );
}

function scoresCard({ scores, testScores, target, transform }: PredictionOverview): Child {
  if (!scores) return undefined;
  const names = (Object.keys({ ...testScores, ...scores.metrics }) as MetricName[]).filter(
    (name) => name in scores.metrics,
  );
  return card(
    {
      title: 'Scores',
      explanation:
        "The predictions against the true values in this file, with the run's test score under each. A much worse score here means that the data has changed.",
      subtitle: `On ${countOf(scores.rows, 'row')} where ${target} is known${transform ? `, on the ${transform} scale` : ''}`,
      sheet: () => ({
        columns: ['metric', 'this file', 'test rows'],
        rows: names.map((name) => [name, scores.metrics[name], testScores[name]]),
      }),
    },
    h(
      'dl',
      { class: 'figures' },
      names.map((name) =>
        figure(
          term(METRICS[name].label, METRICS[name].summary),
          formatScore(scores.metrics[name]),
          `test ${formatScore(testScores[name])}`,
        ),
      ),
    ),
  );
}
