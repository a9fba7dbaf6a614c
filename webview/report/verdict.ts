import { DEPENDENT_ROWS, formatDifference, formatInterval } from '../../core/foundation/base/differences';
import { formatScore, METRICS } from '../../core/foundation/base/metrics';
import { countOf } from '../../core/foundation/base/text';
import { baselineOf, cvOf, winnerOf, type ModelResult, type RunRecord } from '../../core/experiment/record/record';
import type { PairedDifference } from '../../core/views/report/bootstrap';
import { CV_EXPLANATION, INTERVAL_EXPLANATION, intervalBar, metricInSentence, verdictIcon } from '../figures/scores';
import { term } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import { live } from '../shared/signals';
import { seriesVariable } from '../shared/theme';
import { spinner } from '../shared/toolkit';
import type { ReportView } from './view';

const SENTENCES = {
  better: ['Clearly better than the baseline.', 'The gap is too large to be the luck of'],
  unclear: ['Not clearly better than the baseline.', 'A gap this small could be the luck of'],
  worse: ['Worse than the baseline.', 'The gap is too large to be the luck of'],
  same: ['No better than the baseline.', 'The two score the same on'],
} as const;

/** The winner, how far it is above the baseline, and how sure that is. */
export function verdict(view: ReportView): HTMLElement {
  const draw = (): Child => {
    const record = view.feed.record.get();
    const winner = winnerOf(record);
    return winner?.status === 'ok' ? withWinner(view, record, winner) : withoutWinner(view, record);
  };
  return h('section', { class: 'verdict', attributes: { 'aria-label': 'Result' } }, live(draw));
}

const line = (picture: Child, ...text: Child[]): HTMLElement =>
  h('p', { class: 'finding-line' }, picture, h('span', {}, text));

function progressOf({ models }: RunRecord): string {
  const done = models.filter(({ status }) => status !== 'waiting' && status !== 'running').length;
  return `${done} of ${countOf(models.length, 'model')} finished.`;
}

function withoutWinner(view: ReportView, record: RunRecord): Child {
  if (record.status === 'running') {
    const tiles = h(
      'div',
      { class: 'tiles' },
      ['Test score', 'Baseline', 'Difference'].map((name) => tile(name, '–')),
    );
    return [
      h('h1', {}, `Training ${countOf(record.models.length, 'model')}…`),
      line(spinner(), progressOf(record)),
      tiles,
    ];
  }
  if (!record.models.some(({ status }) => status === 'ok')) {
    const failed = record.models.some(({ status }) => status === 'failed');
    return [h('h1', {}, 'No model finished'), failed && line(icon('error'), 'The reasons are under the leaderboard.')];
  }
  const reason = view.setup.validation
    ? 'No model has a cross-validation score on the leading metric.'
    : 'Cross-validation is off, and picking the best test score would flatter the model picked. Turn "cv" on to choose a winner.';
  return [h('h1', {}, 'No winner was chosen'), line(icon('info'), reason)];
}

function withWinner(view: ReportView, record: RunRecord, winner: ModelResult): Child {
  const [metric] = record.metrics;
  const baseline = baselineOf(record);
  const isRunning = record.status === 'running';
  const finished = record.models.filter(({ status, baseline }) => status === 'ok' && !baseline).length;
  const standing = isRunning
    ? ' leads so far'
    : finished > 1 && !winner.baseline
      ? ` is the best of ${finished} models`
      : '';
  const reply =
    baseline?.status === 'ok' && !winner.baseline ? view.answers.ask({ kind: 'lift', model: winner.name }) : undefined;
  const lift = (reply?.state === 'done' && reply.value) || undefined;
  // A leak inflates the test score itself, which no interval can see.
  const doubt = record.advice.find(({ code, handled }) => code === 'leakage' && !handled);
  const cv = cvOf(winner)[metric];
  const testRows = countOf(record.rows.test, 'test row');

  const sureness = (): Child => {
    if (isRunning) return line(spinner(), progressOf(record));
    if (winner.baseline)
      return line(
        icon('warning'),
        h('strong', {}, 'This is the baseline.'),
        ' It ignores the features, and no model did better.',
      );
    if (doubt)
      return line(icon('warning'), h('strong', {}, 'These scores may be too good to be true.'), ` ${doubt.title}.`);
    if (reply?.state === 'waiting') return line(spinner(), 'Holding it against the baseline…');
    if (reply?.state === 'failed') return line(icon('error'), reply.message);
    if (!lift)
      return line(
        icon('info'),
        reply ? `Its ${testRows} cannot show how sure the gap to the baseline is.` : 'The baseline did not finish.',
      );
    const [claim, reason] = SENTENCES[lift.verdict];
    const picture = lift.verdict === 'better' ? verdictIcon('better') : icon('warning');
    return line(picture, h('strong', {}, claim), ` ${reason} these ${testRows}.`);
  };
  return [
    h(
      'h1',
      {},
      h('span', { explain: view.summaryOf(winner), key: 'winner' }, winner.name),
      h('span', { class: 'standing' }, standing),
    ),
    sureness(),
    h(
      'div',
      { class: 'tiles' },
      tile(
        term(`Test ${metricInSentence(metric, record.target_transform)}`, METRICS[metric].summary),
        formatScore(winner.test[metric]),
        cv && [term('Cross-validation', CV_EXPLANATION), ` ${formatScore(cv.mean)}`],
      ),
      tile(
        baseline ? term('Baseline', view.summaryOf(baseline)) : 'Baseline',
        formatScore(baseline?.test[metric]),
        'Ignores the features',
      ),
      differenceTile(lift, winner.test[metric], seriesVariable(view.seriesOf(winner.name))),
    ),
    lift && ['group', 'time'].includes(record.validation?.kind ?? '') && h('p', { class: 'caption' }, DEPENDENT_ROWS),
  ];
}

function tile(name: Child, value: string, detail?: Child): HTMLElement {
  return h(
    'div',
    { class: 'tile' },
    h('div', { class: 'muted' }, name),
    h('div', { class: 'value' }, value),
    h('div', { class: 'detail' }, detail),
  );
}

function differenceTile(lift: PairedDifference | undefined, score: number | undefined, colour: string): Child {
  if (!lift) return tile('Difference', '–');
  const { difference, interval, metric } = lift;
  const name = METRICS[metric].lowerIsBetter ? 'Difference (lower is better)' : 'Difference';
  return [
    tile(name, formatDifference(difference, score), [
      term('95% interval', INTERVAL_EXPLANATION),
      ` ${formatInterval(interval, score)}`,
    ]),
    intervalBar(difference, interval, colour),
  ];
}
