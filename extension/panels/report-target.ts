import * as z from 'zod/mini';

export const RUN_REF = z.object({ store: z.string(), id: z.string() });

/** A run; a launch of a pipeline that has no run yet; or a launch and the run that it became. */
export const REPORT_TARGET = z.object({
  ref: z.optional(RUN_REF),
  launch: z.optional(z.object({ pipeline: z.string(), since: z.number() })),
});

export type ReportTarget = z.infer<typeof REPORT_TARGET>;
