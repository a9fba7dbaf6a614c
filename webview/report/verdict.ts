import { formatDifference, formatInterval } from '../../core/learn/evaluation/metrics/differences';
import { formatMetric, METRICS } from '../../core/learn/evaluation/metrics/registry';
import { countOf, quoteList } from '../../core/foundation/base/text';
import {
  baselineOf,
  baselinePhrase,
  cvOf,
  failedRivals,
  hasTestRows,
  heldOutName,
  heldOutRows,
  winnerOf,
  type ModelResult,
  type RunRecord,
} from '../../core/experiment/record/record';
import { describeVerdict, doubtOf } from '../../core/experiment/record/verdict';
import type { PairedDifference } from '../../core/views/report/bootstrap';
import { resamplingNote } from '../../core/views/report/resampling-note';
import { CV_EXPLANATION, INTERVAL_EXPLANATION, metricInSentence, scaleLike } from '../figures/scores';
import { inEditor } from '../shared/channel';
import { disclosure, term } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import type { Reply } from '../shared/questions';
import { live } from '../shared/signals';
import { spinner } from '../shared/toolkit';
import { mutedLine, captionLine, iconLine } from '../shared/layout';
import { overviewCards } from './overview';
import type { ReportView } from './view';

const SENTENCES = {
  better: ['Clearly better than', 'The gap is too large to be the luck of'],
  unclear: ['Not clearly better than', 'A gap this small could be the luck of'],
  worse: ['Worse than', 'The gap is too large to be the luck of'],
  same: ['No better than', 'The two score the same on'],
} as const;

/** The first screen: how good the model is in plain words, how sure that is, what drives it, and its scores. */
export function verdict(view: ReportView): HTMLElement {
  const ofModel = (draw: (view: ReportView, record: RunRecord, model: ModelResult) => Child): HTMLElement =>
    live(() => view.model() && draw(view, view.feed.record.get(), view.model()!));
  return h(
    'section',
    { class: 'verdict', attributes: { 'aria-label': 'Result' } },
    live(() => heading(view, view.feed.record.get())),
    ofModel(sureness),
    view.perModel((name) => plainWords(view, name)),
    overviewCards(view),
    ofModel(scores),
  );
}

function progressOf({ models }: RunRecord): string {
  const done = models.filter(({ status }) => status !== 'waiting' && status !== 'running').length;
  return `${done} of ${countOf(models.length, 'model')} finished.`;
}

function heading(view: ReportView, record: RunRecord): Child {
  const [model, winner] = [view.model(), winnerOf(record)];
  const isRunning = record.status === 'running';
  if (isRunning && !model)
    return [
      h('h1', {}, `Training ${countOf(record.models.length, 'model')}…`),
      iconLine(spinner(), progressOf(record)),
    ];
  if (!model || (!isRunning && !record.models.some(({ status }) => status === 'ok'))) {
    const failed = record.models.some(({ status }) => status === 'failed');
    return [
      h('h1', {}, 'No model finished'),
      failed && iconLine(icon('error'), 'The reasons are under the leaderboard.'),
    ];
  }
  if (!winner && !isRunning) {
    const reason = record.validation
      ? 'No model has a cross-validation score on the leading metric.'
      : 'Cross-validation is off, and picking the best test score would flatter the model picked. Turn "cv" on to choose a winner.';
    return [
      h('h1', {}, 'No winner was chosen'),
      iconLine(icon('info'), reason, ` What follows is about ${model.name}.`),
    ];
  }
  const failed = isRunning || model.name !== record.best ? [] : failedRivals(record);
  return [
    h(
      'h1',
      {},
      h('span', { explain: view.summaryOf(model), key: 'winner' }, model.name),
      h('span', { class: 'standing' }, standing(view, record, model)),
    ),
    failed.length > 0 &&
      iconLine(
        icon('error'),
        h('strong', {}, `${quoteList(failed, 4)} failed,`),
        ' and might have done better. The reasons are under the leaderboard.',
      ),
  ];
}

function standing(view: ReportView, record: RunRecord, { name, baseline }: ModelResult): string {
  const rivals = view.rivals();
  if (baseline) return '';
  if (record.status === 'running') return name === record.best ? ' leads so far' : '';
  if (name !== record.best) return ` is number ${rivals.indexOf(name) + 1} of ${countOf(rivals.length, 'model')}`;
  if (failedRivals(record).length > 0) return ' leads an incomplete comparison';
  return rivals.length > 1 ? ` is the best of ${rivals.length} models` : '';
}

function plainWords({ answers }: ReportView, model: string): Child {
  const summary = answers.value({ kind: 'summary', model });
  return h(
    'div',
    { class: 'plain-words' },
    summary && [h('h2', { class: 'lead' }, summary.headline), mutedLine(summary.detail)],
  );
}

function liftOf(view: ReportView, record: RunRecord, model: ModelResult): Reply<PairedDifference | null> | undefined {
  if (baselineOf(record)?.status !== 'ok' || model.baseline) return undefined;
  return view.answers.ask({ kind: 'lift', model: model.name });
}

function sureness(view: ReportView, record: RunRecord, model: ModelResult): Child {
  if (record.status === 'running') return iconLine(spinner(), progressOf(record));
  const claim = (isGood: boolean, words: string, reason: string): Child =>
    iconLine(icon(isGood ? 'pass' : 'warning'), h('strong', {}, words), ` ${reason}`);
  if (model.baseline)
    return claim(
      false,
      'This is the baseline.',
      model.repeats?.description ??
        `It ignores the features${model.name === record.best ? ', and no model did better' : ''}.`,
    );
  const doubt = doubtOf(record);
  if (doubt) return claim(false, doubt.claim, doubt.reason);
  const judged = record.verdict?.model === model.name && describeVerdict(record);
  if (judged)
    return disclosure(
      view.choice('arithmetic', false),
      { class: 'judgement', key: 'arithmetic' },
      [claim(judged.isClear, judged.claim, judged.reason), h('span', { class: 'why-link' }, 'How this was judged')],
      mutedLine(judged.arithmetic),
    );

  const reply = liftOf(view, record, model);
  const rows = countOf(heldOutRows(record), `${heldOutName(record)} row`);
  if (!reply) return iconLine(icon('info'), 'The baseline did not finish.');
  if (reply.state === 'waiting') return iconLine(spinner(), 'Holding it against the baseline…');
  if (reply.state === 'failed') return inEditor && iconLine(icon('error'), reply.message);
  if (!reply.value) return iconLine(icon('info'), `Its ${rows} cannot show how sure the gap to the baseline is.`);
  const [words, reason] = SENTENCES[reply.value.verdict];
  return claim(reply.value.verdict === 'better', `${words} ${baselinePhrase(record)}.`, `${reason} these ${rows}.`);
}

function scores(view: ReportView, record: RunRecord, model: ModelResult): Child {
  const [metric] = record.metrics;
  const baseline = baselineOf(record);
  const reply = liftOf(view, record, model);
  const lift = reply?.state === 'done' ? reply.value : null;
  const isTested = hasTestRows(record);
  const scoreOf = (each: ModelResult | undefined): number | undefined =>
    each && (isTested ? each.test[metric] : cvOf(each)[metric]?.mean);
  const like = scaleLike(metric, scoreOf(model));
  const tile = (name: Child, value: string, detail?: Child): HTMLElement =>
    h(
      'div',
      { class: 'tile' },
      h('span', { class: 'muted' }, name),
      h('span', { class: 'value' }, value),
      detail && h('span', { class: 'muted' }, detail),
    );
  const cv = isTested && cvOf(model)[metric];
  const note = lift && resamplingNote(record, lift);
  return [
    h(
      'div',
      { class: 'tiles' },
      tile(
        term(
          `${isTested ? 'Test' : 'Cross-validated'} ${metricInSentence(metric, record.target_transform)}`,
          METRICS[metric].summary,
        ),
        formatMetric(metric, scoreOf(model)),
      ),
      cv && tile(term('Cross-validation', CV_EXPLANATION), formatMetric(metric, cv.mean)),
      baseline &&
        !model.baseline &&
        tile(
          term(baseline.repeats ? baseline.name : 'Baseline', view.summaryOf(baseline)),
          formatMetric(metric, scoreOf(baseline)),
        ),
      lift &&
        tile(
          `${isTested ? 'Difference' : 'Out-of-fold difference'}${METRICS[metric].lowerIsBetter ? ' (lower is better)' : ''}`,
          formatDifference(lift.difference, like),
          [term('95% interval', INTERVAL_EXPLANATION), ` ${formatInterval(lift.interval, like)}`],
        ),
    ),
    note && captionLine(note),
  ];
}
