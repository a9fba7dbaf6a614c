import * as z from 'zod/mini';
import type { CallResult } from '../../core/hosts/engine/protocol';

const target = z.object({ name: z.string(), task: z.enum(['classification', 'regression']) });

/** What the page can ask about its table. Each is the engine call of that name. */
const question = z.discriminatedUnion('call', [
  z.object({ call: z.literal('exploreTable') }),
  z.object({ call: z.literal('exploreTarget'), target }),
  z.object({ call: z.literal('exploreColumn'), name: z.string() }),
  z.object({ call: z.literal('exploreColumnDetail'), name: z.string(), target: z.optional(target) }),
  z.object({ call: z.literal('exploreRelations'), target: z.optional(target) }),
  z.object({ call: z.literal('listPreviews') }),
  z.object({ call: z.literal('previewStep'), step: z.string(), column: z.string() }),
]);

export const FROM_DATA_PAGE = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('ask'), id: z.number(), question }),
  z.object({ kind: z.literal('forget'), id: z.number() }),
  z.object({ kind: z.literal('open'), line: z.optional(z.int().check(z.minimum(1))) }),
  z.object({ kind: z.literal('openPipeline') }),
  z.object({ kind: z.literal('train') }),
]);

export type FromDataPage = z.infer<typeof FROM_DATA_PAGE>;
export type Question = z.infer<typeof question>;
export type TargetChoice = z.infer<typeof target>;
export type Overview = CallResult<'exploreTable'>;

export type ToDataPage =
  /** First, and again whenever the table or a pipeline beside it changes. */
  | { readonly kind: 'file'; readonly name: string }
  | { readonly kind: 'answer'; readonly id: number; readonly value: unknown }
  | { readonly kind: 'refusal'; readonly id: number; readonly reason: string; readonly line?: number };
