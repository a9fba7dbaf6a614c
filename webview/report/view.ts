import { rankedModels, type ModelResult, type RunRecord } from '../../core/experiment/record/record';
import type { PipelineState } from '../../core/views/report/pipeline-edits';
import type { Answer, Query, QueryKind } from '../../core/views/report/queries';
import type { ExampleOrder } from '../../core/views/report/examples';
import type { Part } from '../../core/views/report/scored-rows';
import type { Answers } from '../shared/answers';
import { inEditor, remembered, rememberedSignal } from '../shared/channel';
import { busy, link, notice } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { lineWord } from '../shared/format';
import { derived, Signal, live } from '../shared/signals';
import { NEUTRAL, seriesVariable } from '../shared/theme';
import type { FromReport, RunCaption } from './messages';
import { jumpTo } from './navigation';

type ReportAnswers = Answers<{ [Kind in QueryKind]: Answer<Kind> }, Query>;

/** What the host keeps up to date. */
export interface Feed {
  readonly answers: ReportAnswers;
  readonly record: Signal<RunRecord>;
  readonly progress: Signal<{ readonly share: number; readonly secondsLeft?: number } | undefined>;
  readonly label: Signal<RunCaption | undefined>;
  readonly pipeline: Signal<PipelineState | undefined>;
  send(message: FromReport): void;
}

/** The parts of a record that are fixed when the run begins. */
export type Setup = Omit<RunRecord, 'status' | 'seconds' | 'best' | 'models' | 'baseline' | 'advice'>;

/** The row that is explained: by its place in an order of the held-out rows, or by its line. */
export type RowChoice =
  { readonly order: ExampleOrder; readonly rank: number } | { readonly part: Part; readonly line: number };

/** One run as the page shows it: the feed, and the user's choices. */
export class ReportView {
  readonly setup: Setup;
  readonly answers: ReportAnswers;
  readonly send: Feed['send'];
  /** The model that the user picked. Until they do, the report follows the winner. */
  readonly picked: Signal<string | null>;
  /** The finished model whose details are shown. */
  readonly model: () => ModelResult | undefined;
  /** Names of the finished models, best first. */
  readonly finished: () => string[];
  /** The same without the baselines. */
  readonly rivals: () => string[];
  readonly isRunning: () => boolean;
  readonly isBaseline: () => boolean;
  readonly row: Signal<RowChoice>;
  /** Goes to why this row got its prediction. Absent outside the editor. */
  readonly explainRow?: (part: Part, line: number) => void;
  /** `Line`, or `Row` in a format that has no lines. */
  readonly lineWord: string;
  /** The models in the order of their colours. */
  private readonly names: () => string[];

  constructor(
    readonly feed: Feed,
    first: RunRecord,
  ) {
    this.setup = first;
    this.answers = feed.answers;
    this.send = feed.send;
    this.names = derived(() => {
      const { models, best } = feed.record.get();
      const names = models.filter(({ baseline }) => !baseline).map(({ name }) => name);
      // The winner changes places with the first, so that a new leader recolours only one other model.
      return best !== null && names.includes(best) ? names.with(names.indexOf(best), names[0]).with(0, best) : names;
    });
    // A panel goes on to the next run of its pipeline, where the reader still wants the same model.
    this.picked = rememberedSignal<string | null>('picked model', null);
    this.isRunning = derived(() => feed.record.get().status === 'running');
    const done = (): ModelResult[] => rankedModels(feed.record.get()).filter(({ status }) => status === 'ok');
    this.finished = derived(() => done().map(({ name }) => name));
    this.rivals = derived(() => done().flatMap(({ name, baseline }) => (baseline ? [] : name)));
    this.model = derived(() => done().find(({ name }) => name === this.picked.get()) ?? done().at(0));
    this.isBaseline = derived(() => this.model()?.baseline === true);
    this.row = this.choice<RowChoice>('row', { order: 'highest', rank: 0 });
    this.lineWord = lineWord(first.data.path);
    if (!inEditor) return;
    this.explainRow = (part, line) => {
      this.row.set({ part, line });
      jumpTo('Why this row');
    };
  }

  /** A choice that is remembered for this run only, since a panel goes on to show the next run of its pipeline. */
  choice<Value>(key: string, initial: Value): Signal<Value> {
    const { id } = this.setup;
    const memory = remembered(key, { id, value: initial });
    const saved = memory.get();
    return new Signal(saved.id === id ? saved.value : initial, (value) => memory.set({ id, value }));
  }

  /** A model has one colour in every table and chart, and the winner has the accent. Baselines are grey. */
  seriesOf(model: string): number {
    return this.names().includes(model) ? this.names().indexOf(model) : NEUTRAL;
  }

  swatch(model: string): HTMLElement {
    return h('span', { class: 'swatch', style: { background: seriesVariable(this.seriesOf(model)) } });
  }

  summaryOf({ type, repeats }: ModelResult): string {
    if (repeats) return repeats.description;
    const found = this.answers.value({ kind: 'summaries' })?.find((entry) => entry.type === type);
    return found ? `${type}\n${found.summary}` : type;
  }

  /** Drawn afresh for each model that is shown, and only while `applies`. */
  perModel(draw: (model: string) => Child, applies = () => true): HTMLElement {
    const name = derived(() => (applies() ? this.model()?.name : undefined));
    return live(() => name() !== undefined && draw(name()!));
  }

  /** A baseline has nothing to explain, and explaining sooner would take threads from the training. */
  readonly canExplain = (): boolean => !this.isBaseline() && !this.isRunning();

  /** Draws an answer. Until it comes, `height` pixels with the `controls` keep its place, so the page does not jump. */
  withAnswer<Kind extends QueryKind>(
    query: Query & { kind: Kind },
    height: number,
    draw: (answer: Answer<Kind>) => Child,
    controls?: Child,
  ): Child {
    const reply = this.answers.ask<Kind>(query);
    if (reply.state === 'done') return draw(reply.value);
    if (reply.state === 'waiting') return this.placeholder(height, controls, busy('Computing…'));
    if (!inEditor) return this.placeholder(height, reply.message);
    const retry = link('Try again', () => this.answers.withdraw(query));
    return this.placeholder(height, controls, notice('info', reply.message, ' ', retry));
  }

  placeholder(height: number, ...content: Child[]): HTMLElement {
    return h('div', { class: 'card placeholder', style: { 'min-height': `${height}px` } }, content);
  }
}
