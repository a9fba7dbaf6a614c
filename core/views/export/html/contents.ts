import { ignoreMistake } from '../../../foundation/base/errors';
import { readTable } from '../../../table/read';
import { chooseModel } from '../../../experiment/record/choose-model';
import { allModels, type ModelResult, type RunRecord } from '../../../experiment/record/record';
import type { Run } from '../../../experiment/record/run';
import { isOneTree } from '../../explain/tree-diagram';
import { answerQuery, type Query } from '../../report/queries';

/** What an exported page holds in place of an engine. */
export interface ExportedReport {
  readonly record: RunRecord;
  readonly answers: readonly (readonly [Query, unknown])[];
  /** The model whose details are shown first. */
  readonly model?: string;
}

/** Answers ahead of time what the page can ask outside the editor. Only a run of the first release needs its data file. */
export async function reportContents(run: Run, model: string | undefined): Promise<ExportedReport> {
  const { record } = run;
  const finished = allModels(record).filter(({ status }) => status === 'ok');
  if (model !== undefined) chooseModel(record, model);
  const featured = [record.best ?? finished.at(0)?.name, model];
  const queries: Query[] = [{ kind: 'summaries' }, { kind: 'blend' }];
  const explanations: Query[] = [];
  for (const each of finished) {
    const { name, baseline } = each;
    queries.push(...queriesOf(record, each));
    if (baseline) continue;
    if (featured.includes(name)) {
      queries.push({ kind: 'lift', model: name });
      explanations.push({ kind: 'drivers', model: name });
    }
    if (isOneTree({ trained: await run.trained(name) })) explanations.push({ kind: 'tree', model: name, from: 0 });
  }

  const answers: [Query, unknown][] = [];
  const answer = async (query: Query) =>
    answers.push([query, await answerQuery(run, query, { readTable, trusted: false })]);
  for (const query of queries) await answer(query);
  // Exporting runs none of the user's own code, and an old run's data may be gone. The page then does without these.
  for (const query of explanations) {
    await answer(query).catch(ignoreMistake);
  }
  return { record, answers, model };
}

function queriesOf({ task, validation }: RunRecord, { name: model }: ModelResult): Query[] {
  const common = (['summary', 'members', 'coefficients'] as const).map((kind): Query => ({ kind, model }));
  if (task === 'regression') return [...common, { kind: 'residuals', model }];
  const parts = validation ? (['test', 'outOfFold'] as const) : (['test'] as const);
  const ofParts = parts.flatMap((part): Query[] => [
    { kind: 'classes', model, part },
    { kind: 'curves', model, part },
  ]);
  return [...common, ...ofParts, { kind: 'thresholds', model }];
}
