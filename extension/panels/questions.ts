import * as vscode from 'vscode';
import { CancelledError, InputError, messageOf } from '../../core/foundation/base/errors';
import type { AnswerMessage, QuestionMessage, Reply } from '../../webview/shared/questions';
import type { CallOptions } from '../services/engine-client';

export interface Answerer<Query> {
  answer(query: Query, options: CallOptions<readonly [done: number, total: number]>): Promise<unknown>;
  /** Whether the answer is kept for when a hidden page returns and asks again. */
  isKept?(query: Query): boolean;
  /** Whether it waits for the earlier questions that also take turns. */
  takesTurns?(query: Query): boolean;
  /** Puts a failure in the page's words. Default: its whole message. */
  describe?(error: unknown): { message: string; line?: number };
}

interface Work {
  readonly answer: Promise<unknown>;
  readonly cancellation: vscode.CancellationTokenSource;
  /** The page's questions that wait for it. */
  readonly ids: Set<number>;
}

/** Puts a page's questions to the engine. Work goes on while the page is hidden. */
export class Questions<Query> implements vscode.Disposable {
  private readonly work = new Map<string, Work>();
  private lastTurn: Promise<unknown> = Promise.resolve();
  private hasTurn?: Work;

  constructor(
    private readonly answerer: Answerer<Query>,
    private readonly post: (message: AnswerMessage) => void,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  receive(message: QuestionMessage<Query>): void {
    if (message.kind === 'withdraw') return this.withdraw(message.id);
    const key = JSON.stringify(message.query);
    const work = this.work.get(key) ?? this.start(message.query);
    this.work.set(key, work);
    work.ids.add(message.id);
    void this.replyWhenDone(message.query, key, work);
  }

  /** The page has started afresh, and its new numbers mean other questions. */
  forgetPage(): void {
    for (const { ids } of this.work.values()) ids.clear();
  }

  /** Also stops all the work, and forgets the answers. */
  dispose(): void {
    this.forgetPage();
    for (const { cancellation } of this.work.values()) cancellation.cancel();
    this.work.clear();
  }

  private async replyWhenDone(query: Query, key: string, work: Work): Promise<void> {
    const reply = await work.answer.then(
      (value): Reply<unknown> => ({ state: 'done', value }),
      (error: unknown): Reply<unknown> => {
        if (!(error instanceof InputError || error instanceof CancelledError)) this.log.error(error as Error);
        return { state: 'failed', ...(this.answerer.describe?.(error) ?? { message: messageOf(error) }) };
      },
    );
    const isKept = reply.state === 'done' && this.answerer.isKept?.(query);
    if (!isKept && this.work.get(key) === work) this.work.delete(key);
    this.tell(work, reply);
    work.ids.clear();
  }

  private tell({ ids }: Work, reply: Reply<unknown>): void {
    for (const id of ids) this.post({ kind: 'answer', id, reply });
  }

  private withdraw(id: number): void {
    for (const [key, work] of this.work) {
      // Work that has its turn is left to end, since stopping it can cost the engine the table that the next one needs.
      if (!work.ids.delete(id) || work.ids.size > 0 || work === this.hasTurn) continue;
      work.cancellation.cancel();
      this.work.delete(key);
    }
  }

  private start(query: Query): Work {
    const cancellation = new vscode.CancellationTokenSource();
    const call = (): Promise<unknown> =>
      this.answerer.answer(query, {
        token: cancellation.token,
        onEvent: (progress) => this.tell(work, { state: 'waiting', progress }),
      });
    const takeTurn = (): Promise<unknown> => {
      this.hasTurn = work;
      return call();
    };
    const answer = this.answerer.takesTurns?.(query)
      ? (this.lastTurn = this.lastTurn.then(takeTurn, takeTurn))
      : call();
    const work: Work = { answer, cancellation, ids: new Set() };
    return work;
  }
}
