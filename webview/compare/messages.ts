import * as z from 'zod/mini';
import type { Comparison } from '../../core/views/report/compare';
import type { Curves } from '../../core/views/report/curves';
import type { Residuals } from '../../core/views/report/residuals';

const index = z.int().check(z.gte(0));

/** `run` is a position among all the runs being compared, not only those on the page. */
export const FROM_COMPARE = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal(['openReport', 'diff', 'makeReference']), run: index }),
  z.object({ kind: z.literal('chooseModel'), run: index, model: z.string() }),
  z.object({ kind: z.literal('turnPage'), page: index }),
  z.object({ kind: z.literal('retry') }),
]);

export type FromCompare = z.infer<typeof FROM_COMPARE>;

export interface ComparePage {
  /** The reference run, and one page of the others. */
  readonly comparison: Comparison;
  /** For each run of the comparison. */
  readonly runs: readonly { readonly position: number; readonly name?: string }[];
  readonly paging: { readonly page: number; readonly pageSize: number; readonly total: number };
}

export interface RunFigures {
  readonly curves?: Curves;
  readonly residuals?: Residuals;
}

export type ToCompare =
  | { readonly kind: 'working' }
  | { readonly kind: 'failed'; readonly message: string }
  | { readonly kind: 'page'; readonly page: ComparePage }
  | { readonly kind: 'figures'; readonly figures: readonly RunFigures[] };
