import * as z from 'zod/mini';
import type { CallResult } from '../../core/hosts/engine/protocol';
import { questionMessages, type AnswerMessage } from '../shared/questions';

const target = z.object({ name: z.string(), task: z.enum(['classification', 'regression']) });

/** What the page can ask about its table. Each is the engine call of that name. */
const question = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('exploreTable') }),
  z.object({ kind: z.literal('exploreTarget'), target }),
  z.object({ kind: z.literal('exploreColumn'), name: z.string() }),
  z.object({ kind: z.literal('exploreColumnDetail'), name: z.string(), target: z.optional(target) }),
  z.object({ kind: z.literal('exploreRelations'), target: z.optional(target) }),
  z.object({ kind: z.literal('listPreviews') }),
  z.object({ kind: z.literal('previewStep'), step: z.string(), column: z.string() }),
]);

export const FROM_DATA_PAGE = z.discriminatedUnion('kind', [
  ...questionMessages(question),
  z.object({ kind: z.literal('open'), line: z.optional(z.int().check(z.minimum(1))) }),
  z.object({ kind: z.literal('openPipeline') }),
  z.object({ kind: z.literal('train') }),
]);

export type FromDataPage = z.infer<typeof FROM_DATA_PAGE>;
export type Question = z.infer<typeof question>;
export type ChosenTarget = z.infer<typeof target>;
export type TableOverview = CallResult<'exploreTable'>;

export type ToDataPage =
  /** First, and again whenever the table or a pipeline beside it changes. */
  { readonly kind: 'file'; readonly name: string } | AnswerMessage;
