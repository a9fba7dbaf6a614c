import * as z from 'zod/mini';

const cells = z.array(z.union([z.string(), z.number(), z.null()]));

/** What a page asks about a row that is being edited. */
export const WHAT_IF = z.object({ kind: z.literal('whatIf'), cells });
export const CONTRIBUTIONS_QUESTION = z.object({
  kind: z.literal('contributions'),
  cells,
  k: z.int().check(z.gte(0)),
  raw: z.boolean(),
});
