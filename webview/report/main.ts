import type { ExportedReport } from '../../core/views/export/html/contents';
import type { RunRecord } from '../../core/experiment/record/record';
import { Answers } from '../shared/answers';
import { connect } from '../shared/channel';
import { fill } from '../shared/dom';
import { startPage } from '../shared/page';
import { live, Signal, watch } from '../shared/signals';
import { tipsSection, warningsSection } from './advice';
import { dataSection } from './data';
import { modelDetails } from './details';
import { header, interludePage } from './header';
import { leaderboard } from './leaderboard';
import type { FromReport, Interlude, ToReport } from './messages';
import { modelBar } from './model-bar';
import { keepReadingPlace } from './reading-place';
import { verdict } from './verdict';
import { ReportView, type Feed } from './view';
import '../figures/figures.css';
import './overview.css';
import './report.css';

interface Showing {
  readonly feed: Feed;
  readonly first: RunRecord;
  readonly requestedModel: Signal<{ model: string } | undefined>;
}

const root = startPage();
keepReadingPlace();
const showing = new Signal<Showing | Interlude | undefined>(undefined);
const send = connect<ToReport, FromReport>(receive);

function show(record: RunRecord, known?: ExportedReport['answers']): void {
  const unknown = <Value>(): Signal<Value | undefined> => new Signal<Value | undefined>(undefined);
  const answers: Feed['answers'] = new Answers((message) => send(message as FromReport), known);
  const feed: Feed = {
    answers,
    send,
    record: new Signal(record),
    progress: unknown(),
    label: unknown(),
    pipeline: unknown(),
  };
  showing.set({ feed, first: record, requestedModel: unknown() });
}

function receive(message: ToReport): void {
  if (message.kind === 'interlude') return showing.set(message.interlude);
  const current = showing.get();
  const run = current && 'feed' in current ? current : undefined;
  if (message.kind === 'record' && message.record.id !== run?.first.id) return show(message.record);
  if (!run) return;
  switch (message.kind) {
    case 'record':
      return run.feed.record.set(message.record);
    case 'progress':
      return run.feed.progress.set({ share: message.done / (message.total || 1), secondsLeft: message.secondsLeft });
    case 'label':
      return run.feed.label.set(message.label);
    case 'pipeline':
      return run.feed.pipeline.set(message.pipeline);
    case 'select':
      run.requestedModel.set({ model: message.model });
      return send({ kind: 'selected' });
    case 'answer':
      return run.feed.answers.receive(message);
  }
}

function reportPage({ feed, first, requestedModel }: Showing) {
  const view = new ReportView(feed, first);
  watch(() => {
    const requested = requestedModel.get();
    if (requested) view.picked.set(requested.model);
  });
  watch(() => (root.dataset.status = feed.record.get().status));
  return [
    header(view),
    modelBar(view),
    warningsSection(view),
    verdict(view),
    tipsSection(view),
    leaderboard(view),
    modelDetails(view),
    dataSection(view),
  ];
}

const embedded = document.getElementById('report-data')?.textContent;
if (embedded) {
  const { record, answers, model } = JSON.parse(embedded) as ExportedReport;
  show(record, answers);
  if (model !== undefined) receive({ kind: 'select', model });
}

fill(
  root,
  live(() => {
    const current = showing.get();
    if (!current || 'feed' in current) return current && reportPage(current);
    root.dataset.status = current.state;
    return interludePage(current, send);
  }),
);
