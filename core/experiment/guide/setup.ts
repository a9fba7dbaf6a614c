import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, InputError } from '../../foundation/base/errors';
import { PIPELINE_SUFFIX, tableStem } from '../../foundation/base/file-names';
import type { Task } from '../../foundation/base/params';
import { createWholeFile } from '../../foundation/files/drafts';
import { writeError } from '../../foundation/files/write-errors';
import type { CsvOptions } from '../../table/source';
import { readingOnce, splitAgain, type LoadOptions } from '../dataset/dataset';
import { pipelineOf } from '../pipeline/parse';
import type { Effort, Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { PipelineJson } from '../pipeline/schema';
import { draftPipeline, withoutUnset, type Draft, type Wishes } from './draft';
import { chooseSplit, SHUFFLED, splitsToOffer } from './split-choice';
import { surveyTable, type Survey } from './survey';
import { writeDraft } from './write-draft';

export interface Goal {
  /** The table. */
  readonly path: string;
  readonly target: string;
  readonly task?: Task;
  readonly sheet?: string;
  readonly csv?: CsvOptions;
}

/** Surveys a table that has no pipeline file yet, so its errors point at the table. */
export async function surveyGoal(
  { path, target, task, sheet, csv }: Goal,
  effort: Effort,
  options: LoadOptions,
): Promise<{ base: Pipeline; survey: Survey }> {
  const file = resolve(path);
  if (!existsSync(file)) throw new InputError('There is no such file; check the path.', { file });
  if (target === '') throw new InputError('The target has no name; give the name of a column.', { file });
  const data = { path: basename(file), target, task, sheet, csv: csv && withoutUnset(csv) };
  try {
    const base = pipelineOf({ data: data as PipelineJson['data'] });
    return { base, survey: await surveyTable(base, { path: file + PIPELINE_SUFFIX }, effort, readingOnce(options)) };
  } catch (error) {
    throw aboutTable(error, file, target);
  }
}

/** Remedies that only a pipeline file can hold. Those under `data.csv` have flags too. */
const SETTING_WORDS = /\bfilter\b|\bset "|\bdata\.(?!csv)\w|change the s/;

/** Nothing has been written yet, so a refusal points at the table, and says where its remedy would go. */
function aboutTable(error: unknown, file: string, target: string): unknown {
  if (!(error instanceof InputError)) return error;
  const start = `{ "data": { "path": ${JSON.stringify(basename(file))}, "target": ${JSON.stringify(target)} } }`;
  const where = SETTING_WORDS.test(error.reason)
    ? ` No pipeline file was written; for such a setting, start ${tableStem(file)}${PIPELINE_SUFFIX} with ${start}.`
    : '';
  return new InputError(error.reason + where, error.place?.file === file ? error.place : { file });
}

/** The guided defaults for a table. */
async function draftFor(goal: Goal, wishes: Wishes, options: LoadOptions): Promise<Draft> {
  const { base, survey } = await surveyGoal(goal, wishes.effort, options);
  const split = chooseSplit(survey, await splitsToOffer(survey), wishes.split);
  try {
    const draft = draftPipeline(base, [], survey, wishes, split);
    // Throws if the rows cannot be split and folded so.
    await splitAgain(survey.dataset, pipelineOf(draft.json));
    return draft;
  } catch (error) {
    // A split that nobody asked for must not stop the run. Its advice will say what shuffling hides.
    if (wishes.split || split === SHUFFLED || !(error instanceof InputError))
      throw aboutTable(error, resolve(goal.path), goal.target);
    return draftPipeline(base, [], survey, wishes, SHUFFLED);
  }
}

/** Writes the guided defaults to a new pipeline file beside the table. */
export async function createPipeline(goal: Goal, wishes: Wishes, options: LoadOptions = {}): Promise<PipelineSource> {
  const text = writeDraft(await draftFor(goal, wishes, options));
  const stem = join(dirname(resolve(goal.path)), tableStem(goal.path));
  for (let attempt = 1; ; attempt++) {
    const path = `${stem}${attempt > 1 ? `-${attempt}` : ''}${PIPELINE_SUFFIX}`;
    if (existsSync(path)) continue;
    try {
      await createWholeFile(path, text);
      return { path, text };
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw writeError(error, path, 'copy the table to a folder that you can write to');
    }
  }
}
