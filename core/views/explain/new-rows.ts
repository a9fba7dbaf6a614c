import type { Run } from '../../experiment/record/run';
import { InputError } from '../../foundation/base/errors';
import type { SourceTable } from '../../table/source';
import type { Predictor } from '../predict/predictor';
import { usingExplainer, type ExplainerAccess } from './kept-explainers';
import { contributionsOfCells, fieldsOf, whatIf, type OfCells } from './what-if';

export type NewRowQuery =
  | { readonly kind: 'row'; readonly line: number }
  | ({ readonly kind: 'whatIf' } & OfCells)
  | ({ readonly kind: 'contributions'; readonly k: number; readonly raw: boolean } & OfCells);

/** About a row of a file that is being predicted, which `read` reads. */
export function askAboutNewRow(
  run: Run,
  { model, read }: { readonly model: string; read(predictor: Predictor): Promise<SourceTable> },
  query: NewRowQuery,
  access: ExplainerAccess,
): Promise<unknown> {
  return usingExplainer(run, { model, final: true }, access, async (explainer): Promise<unknown> => {
    if (query.kind === 'whatIf') return whatIf(explainer, query);
    if (query.kind === 'contributions') return contributionsOfCells(explainer, query, run, access);
    const { table, lines } = await read(explainer.predictor);
    if (!lines.includes(query.line)) throw new InputError('The file has changed; refresh the predictions.');
    const { classes, positive, data } = run.record;
    return { target: data.target, classes, positive, fields: fieldsOf(explainer, table, lines.indexOf(query.line)) };
  });
}
