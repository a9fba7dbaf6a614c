import { readTable } from '../../../table/read';
import { chooseModel } from '../../../experiment/record/choose-model';
import { allModels, type ModelResult, type RunRecord } from '../../../experiment/record/record';
import type { Run } from '../../../experiment/record/run';
import { answerQuery, type Query } from '../../report/queries';

/** What an exported page holds in place of an engine. */
export interface ExportedReport {
  readonly record: RunRecord;
  readonly answers: readonly (readonly [Query, unknown])[];
  /** The model whose details are shown first. */
  readonly model?: string;
}

/** Answers ahead of time everything that the page can ask outside the editor. None of it needs the data file. */
export async function reportContents(run: Run, model: string | undefined): Promise<ExportedReport> {
  const { record } = run;
  const finished = allModels(record).filter(({ status }) => status === 'ok');
  if (model !== undefined) chooseModel(record, model);
  const queries: Query[] = [{ kind: 'summaries' }, ...finished.flatMap((each) => queriesOf(record, each))];
  const answers: [Query, unknown][] = [];
  for (const query of queries) answers.push([query, await answerQuery(run, query, { readTable, trusted: false })]);
  return { record, answers, model };
}

function queriesOf({ task, validation, best }: RunRecord, { name: model }: ModelResult): Query[] {
  const common: Query[] = [
    { kind: 'coefficients', model },
    ...(model === best ? [{ kind: 'lift', model } as const] : []),
  ];
  if (task === 'regression') return [...common, { kind: 'residuals', model }];
  const parts = validation ? (['test', 'outOfFold'] as const) : (['test'] as const);
  const ofParts = parts.flatMap((part): Query[] => [
    { kind: 'classes', model, part },
    { kind: 'curves', model, part },
  ]);
  return [...common, ...ofParts, { kind: 'thresholds', model }];
}
