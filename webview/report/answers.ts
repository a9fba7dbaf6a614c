import type { Answer, Query, QueryKind, QueryOf } from '../../core/views/report/queries';
import { inEditor } from '../shared/channel';
import { Signal } from '../shared/signals';
import type { FromReport, Reply } from './messages';

const keyOf = (query: object): string => JSON.stringify(Object.entries(query).sort(([a], [b]) => (a < b ? -1 : 1)));

let lastId = 0;

/** The engine's answers about one run. Each is asked for when it is first drawn, and kept. */
export class Answers {
  private readonly entries = new Map<string, { id: number; reply: Signal<Reply<unknown>> }>();
  private readonly passing = new Map<number, (reply: Reply<unknown>) => void>();

  constructor(
    private readonly send: (message: FromReport) => void,
    known: readonly (readonly [Query, unknown])[] = [],
  ) {
    for (const [query, value] of known) {
      this.entries.set(keyOf(query), { id: ++lastId, reply: new Signal<Reply<unknown>>({ state: 'done', value }) });
    }
  }

  ask<Kind extends QueryKind>(query: QueryOf<Kind>): Reply<Answer<Kind>> {
    const key = keyOf(query);
    let entry = this.entries.get(key);
    if (!entry) {
      if (!inEditor) return { state: 'failed', message: 'This is not part of the exported report.' };
      entry = { id: ++lastId, reply: new Signal<Reply<unknown>>({ state: 'waiting' }) };
      this.entries.set(key, entry);
      this.send({ kind: 'ask', id: entry.id, query } as FromReport);
    }
    return entry.reply.get() as Reply<Answer<Kind>>;
  }

  /** Undefined until the answer has come. */
  value<Kind extends QueryKind>(query: QueryOf<Kind>): Answer<Kind> | undefined {
    const reply = this.ask(query);
    return reply.state === 'done' ? reply.value : undefined;
  }

  /** For questions that are too many to keep, such as those of a slider. */
  once<Kind extends QueryKind>(query: QueryOf<Kind>): Promise<Answer<Kind>> {
    return new Promise((resolve, reject) => {
      const id = ++lastId;
      this.passing.set(id, (reply) => {
        if (reply.state === 'waiting') return;
        this.passing.delete(id);
        if (reply.state === 'done') resolve(reply.value as Answer<Kind>);
        else reject(new Error(reply.message));
      });
      this.send({ kind: 'ask', id, query } as FromReport);
    });
  }

  /** Stops the work and forgets the question. Whatever still draws it asks again. */
  withdraw(query: Query): void {
    const entry = this.entries.get(keyOf(query));
    if (!entry) return;
    this.entries.delete(keyOf(query));
    this.send({ kind: 'withdraw', id: entry.id });
    entry.reply.set({ state: 'waiting' });
  }

  receive(id: number, reply: Reply<unknown>): void {
    this.passing.get(id)?.(reply);
    for (const entry of this.entries.values()) if (entry.id === id) entry.reply.set(reply);
  }
}
