import * as z from 'zod/mini';
import type { RunRecord } from '../../core/experiment/record/record';
import type { FinalNote } from '../../core/experiment/record/run';
import type { PipelineState } from '../../core/views/report/pipeline-edits';
import { CONTRIBUTIONS_QUESTION, WHAT_IF } from '../figures/why-messages';
import { questionMessages, type AnswerMessage } from '../shared/questions';

const index = z.int().check(z.gte(0));
const share = z.number().check(z.gte(0), z.lte(1));
const model = z.string();
const part = z.enum(['test', 'outOfFold']);
const line = index;

const QUERY = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal(['summaries', 'blend']) }),
  z.object({ kind: z.literal(['lift', 'thresholds', 'residuals', 'coefficients', 'importance']), model }),
  z.object({ kind: z.literal(['summary', 'members', 'drivers', 'segments', 'learning']), model }),
  z.object({ kind: z.literal('dependence'), model, column: z.string() }),
  z.object({ kind: z.literal('tree'), model, from: index }),
  z.object({ kind: z.literal('coverage'), model, level: share }),
  z.object({ kind: z.literal('example'), model, order: z.enum(['highest', 'lowest', 'worst']), rank: index }),
  z.object({ kind: z.literal('row'), model, part, line }),
  z.extend(WHAT_IF, { model }),
  z.extend(CONTRIBUTIONS_QUESTION, { model }),
  z.object({ kind: z.literal(['classes', 'curves']), model, part }),
  z.object({ kind: z.literal('cells'), part, lines: z.array(index).check(z.maxLength(100)) }),
  z.object({
    kind: z.literal('rows'),
    model,
    part,
    cell: z.optional(z.object({ actual: index, predicted: index })),
    threshold: z.optional(share),
    page: index,
  }),
]);

/** The page names findings and fixes by position, and never supplies an edit or a path of its own. */
export const FROM_REPORT = z.discriminatedUnion('kind', [
  ...questionMessages(QUERY),
  z.object({ kind: z.literal(['selected', 'cancel', 'runAgain', 'openPipeline', 'openMistake']) }),
  z.object({ kind: z.literal(['predict', 'export', 'applyBestParams']), model: z.optional(model) }),
  z.object({ kind: z.literal('finalize'), model }),
  z.object({ kind: z.literal('fix'), finding: index, fix: index }),
  z.object({ kind: z.literal('mute'), finding: index, muted: z.boolean() }),
  z.object({ kind: z.literal('useThreshold'), model, threshold: share }),
  z.object({ kind: z.literal('openLine'), part, line: index }),
]);

export type FromReport = z.infer<typeof FROM_REPORT>;

export interface RunCaption {
  /** The pipeline file's name as it is now. */
  readonly pipeline: string;
  readonly name?: string;
  readonly data: 'same' | 'changed' | 'missing';
  readonly finalFits?: readonly FinalNote[];
}

/** What the panel shows while it has no run. */
export type Interlude = { readonly title: string; readonly message: string } & (
  | { readonly state: 'working' }
  | { readonly state: 'failed' | 'cancelled'; readonly canRun: boolean; readonly place?: string }
);

export type ToReport =
  | { readonly kind: 'interlude'; readonly interlude: Interlude }
  | { readonly kind: 'record'; readonly record: RunRecord }
  | { readonly kind: 'progress'; readonly done: number; readonly total: number; readonly secondsLeft?: number }
  | { readonly kind: 'label'; readonly label: RunCaption }
  | { readonly kind: 'pipeline'; readonly pipeline: PipelineState }
  | { readonly kind: 'select'; readonly model: string }
  | AnswerMessage;
