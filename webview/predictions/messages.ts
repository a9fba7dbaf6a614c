import * as z from 'zod/mini';
import type { PredictionOverview, ViewCell, ViewSort } from '../../core/views/predict/prediction-view';
import { CONTRIBUTIONS_QUESTION, WHAT_IF } from '../figures/why-messages';
import { questionMessages, type AnswerMessage } from '../shared/questions';

const index = z.int().check(z.gte(0));
const view = z.object({ page: index, sort: z.optional(z.object({ column: index, descending: z.boolean() })) });

export const FROM_PAGE = z.discriminatedUnion('kind', [
  /** Asks for a page of rows; with `fresh`, of the file as it is now. */
  z.object({ kind: z.literal('show'), view, fresh: z.optional(z.boolean()) }),
  z.object({ kind: z.literal('openLine'), line: z.int().check(z.gte(1)) }),
  ...questionMessages(
    z.discriminatedUnion('kind', [z.object({ kind: z.literal('row'), line: index }), WHAT_IF, CONTRIBUTIONS_QUESTION]),
  ),
  z.object({ kind: z.enum(['save', 'openReport', 'cancel']) }),
]);

export type FromPage = z.infer<typeof FROM_PAGE>;

export interface Results {
  readonly overview: PredictionOverview;
  readonly pageSize: number;
  readonly view: { readonly page: number; readonly sort: ViewSort };
  readonly rows: readonly (readonly ViewCell[])[];
}

export type ToPredictionsPage =
  | { readonly kind: 'start'; readonly file: string; readonly model: string }
  | AnswerMessage
  | ({ readonly kind: 'results' } & Results)
  | { readonly kind: 'stopped'; readonly level: 'info' | 'error'; readonly message: string; readonly line?: number };
