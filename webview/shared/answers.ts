import { inEditor } from './channel';
import type { AnswerMessage, QuestionMessage, Reply } from './questions';
import { Signal } from './signals';

const keyOf = (query: object): string => JSON.stringify(Object.entries(query).sort(([a], [b]) => (a < b ? -1 : 1)));

let lastId = 0;

/** The engine's answers to a page. `Results` gives the type of the answer to each kind of query. */
export class Answers<Results, Query extends { readonly kind: keyof Results }> {
  private readonly kept = new Map<string, { id: number; reply: Signal<Reply<unknown>> }>();
  private readonly listeners = new Map<number, (reply: Reply<unknown>) => void>();

  /** An exported page has no host, and only the `known` answers. */
  constructor(
    private readonly send: (message: QuestionMessage<Query>) => void,
    known: readonly (readonly [Query, unknown])[] = [],
  ) {
    for (const [query, value] of known) {
      this.kept.set(keyOf(query), { id: ++lastId, reply: new Signal<Reply<unknown>>({ state: 'done', value }) });
    }
  }

  /** Asks only the first time. Whatever draws the reply is redrawn when it changes. */
  ask<Kind extends keyof Results>(query: Query & { kind: Kind }): Reply<Results[Kind]> {
    const key = keyOf(query);
    if (!this.kept.has(key)) {
      if (!inEditor) return { state: 'failed', message: 'This is not part of the exported report.' };
      const reply = new Signal<Reply<unknown>>({ state: 'waiting' });
      this.kept.set(key, { id: this.post(query, reply.set), reply });
    }
    return this.kept.get(key)!.reply.get() as Reply<Results[Kind]>;
  }

  /** Undefined until the answer has come. */
  value<Kind extends keyof Results>(query: Query & { kind: Kind }): Results[Kind] | undefined {
    const reply = this.ask<Kind>(query);
    return reply.state === 'done' ? reply.value : undefined;
  }

  /** For questions that are too many to keep, such as those of a slider. */
  once<Kind extends keyof Results>(query: Query & { kind: Kind }): Promise<Results[Kind]> {
    return new Promise((resolve, reject) => {
      this.post(query, (reply) => {
        if (reply.state === 'done') resolve(reply.value as Results[Kind]);
        if (reply.state === 'failed') reject(new Error(reply.message));
      });
    });
  }

  /** Stops the work and forgets the question. Whatever still draws it asks again. */
  withdraw(query: Query): void {
    const entry = this.kept.get(keyOf(query));
    if (!entry) return;
    this.kept.delete(keyOf(query));
    this.listeners.delete(entry.id);
    this.send({ kind: 'withdraw', id: entry.id });
    entry.reply.set({ state: 'waiting' });
  }

  receive({ id, reply }: AnswerMessage): void {
    this.listeners.get(id)?.(reply);
    if (reply.state !== 'waiting') this.listeners.delete(id);
  }

  private post(query: Query, listener: (reply: Reply<unknown>) => void): number {
    this.listeners.set(++lastId, listener);
    this.send({ kind: 'ask', id: lastId, query });
    return lastId;
  }
}
