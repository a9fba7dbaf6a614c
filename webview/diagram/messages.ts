import * as z from 'zod/mini';
import type { Diagnosis } from '../../core/views/language/diagnose';
import type { Diagram } from '../../core/views/language/diagram';

export const FROM_DIAGRAM_PAGE = z.object({
  kind: z.literal('reveal'),
  setting: z.readonly(z.array(z.union([z.string(), z.int()]))),
});

export type FromDiagramPage = z.infer<typeof FROM_DIAGRAM_PAGE>;

export type PageProblem = Pick<Diagnosis, 'message' | 'setting' | 'isSyntax'>;

export interface ToDiagramPage {
  readonly name: string;
  /** When absent, the last one stays. */
  readonly diagram?: Diagram;
  readonly problems: readonly PageProblem[];
}
