// How a page asks its host for something that the engine works out, and how the answer comes back.
import * as z from 'zod/mini';

/** The messages that a page sends, to go among its others. It numbers its questions from 1 each time that it starts. */
export const questionMessages = <Query extends z.ZodMiniType>(query: Query) =>
  [
    z.object({ kind: z.literal('ask'), id: z.int(), query }),
    z.object({ kind: z.literal('withdraw'), id: z.int() }),
  ] as const;

export type QuestionMessage<Query> =
  | { readonly kind: 'ask'; readonly id: number; readonly query: Query }
  | { readonly kind: 'withdraw'; readonly id: number };

export interface AnswerMessage {
  readonly kind: 'answer';
  readonly id: number;
  readonly reply: Reply<unknown>;
}

export type Reply<Value> =
  | { readonly state: 'waiting'; readonly progress?: readonly [done: number, total: number] }
  | { readonly state: 'done'; readonly value: Value }
  /** `line` is where a mistake in the file lies. */
  | { readonly state: 'failed'; readonly message: string; readonly line?: number };
