import * as vscode from 'vscode';
import { messageOf } from '../../core/foundation/base/errors';
import type { RunRef } from '../../core/experiment/record/run';
import type { Query } from '../../core/views/report/queries';
import type { Reply } from '../../webview/report/messages';
import type { Services } from '../services';

interface Work {
  readonly answer: Promise<unknown>;
  readonly cancellation: vscode.CancellationTokenSource;
  /** The page's question that waits for it. */
  id: number;
}

/** These are many and can be large, or depend on the data file as it is now. */
const NOT_KEPT: readonly Query['kind'][] = ['rows', 'cells', 'row', 'whatIf', 'contributions'];

/** Puts a page's questions about one run to the engine. Work goes on while the page is hidden, and is there when it returns. */
export class ReportAnswers implements vscode.Disposable {
  private readonly work = new Map<string, Work>();
  private lastCurves: Promise<unknown> = Promise.resolve();
  /** Counts the times that the page has started afresh, and with it the numbering of its questions. */
  private page = 0;

  constructor(
    private readonly services: Services,
    private readonly ref: RunRef,
    private readonly reply: (id: number, reply: Reply<unknown>) => void,
  ) {}

  forgetPage(): void {
    this.page++;
    for (const work of this.work.values()) work.id = -1;
  }

  async ask(id: number, query: Query): Promise<void> {
    const { page } = this;
    const key = JSON.stringify(query);
    const work = this.work.get(key) ?? this.start(query);
    this.work.set(key, Object.assign(work, { id }));
    const reply = await work.answer.then(
      (value): Reply<unknown> => ({ state: 'done', value }),
      (error: unknown): Reply<unknown> => ({ state: 'failed', message: messageOf(error) }),
    );
    if ((reply.state === 'failed' || NOT_KEPT.includes(query.kind)) && this.work.get(key) === work)
      this.work.delete(key);
    if (page === this.page && !work.cancellation.token.isCancellationRequested) this.reply(id, reply);
  }

  withdraw(id: number): void {
    for (const [key, work] of this.work) {
      if (work.id !== id) continue;
      work.cancellation.cancel();
      this.work.delete(key);
    }
  }

  dispose(): void {
    for (const { cancellation } of this.work.values()) cancellation.cancel();
  }

  private start(query: Query): Work {
    const { services, ref } = this;
    const cancellation = new vscode.CancellationTokenSource();
    const onEvent = (progress: readonly [number, number]): void => this.reply(work.id, { state: 'waiting', progress });
    const call = (): Promise<unknown> =>
      services.engine.call(
        'askReport',
        { ref, query, threads: services.threads() },
        { token: cancellation.token, onEvent },
      );
    // Curves are asked for every model at once, and each holds all of a model's predictions in memory, so they take turns.
    const answer = query.kind === 'curves' ? (this.lastCurves = this.lastCurves.then(call, call)) : call();
    const work: Work = { answer, cancellation, id: -1 };
    return work;
  }
}
