import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../../foundation/base/errors';
import { PIPELINE_SUFFIX } from '../../foundation/base/file-names';
import type { Task } from '../../foundation/base/params';
import type { CsvOptions } from '../../table/source';
import type { LoadOptions } from '../dataset/dataset';
import { requirePipeline } from '../pipeline/parse';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { Effort } from './budget';
import { draftPipeline, type Wishes } from './draft';
import { readingOnce, surveyTable, type Survey } from './survey';
import { writeDraft } from './write-draft';

export interface Goal {
  /** The table. */
  readonly path: string;
  readonly target: string;
  readonly task?: Task;
  readonly csv?: CsvOptions;
}

/** Surveys a table that has no pipeline file yet, so its errors point at the table. */
export async function surveyGoal(
  { path, target, task, csv }: Goal,
  effort: Effort,
  options: LoadOptions,
): Promise<{ base: Pipeline; survey: Survey }> {
  const file = resolve(path);
  if (!existsSync(file)) throw new InputError('There is no such file; check the path.', { file });
  if (target === '') throw new InputError('The target has no name; give the name of a column.', { file });
  const source = {
    path: file + PIPELINE_SUFFIX,
    text: JSON.stringify({ data: { path: basename(file), target, task, csv } }),
  };
  const base = requirePipeline(source);
  try {
    return { base, survey: await surveyTable(base, source, effort, readingOnce(options)) };
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(error.reason, { file }) : error;
  }
}

/** Writes the guided defaults to a new pipeline file beside the table. */
export async function createPipeline(goal: Goal, wishes: Wishes, options: LoadOptions = {}): Promise<PipelineSource> {
  const { base, survey } = await surveyGoal(goal, wishes.effort, options);
  const text = writeDraft(draftPipeline(base, [], survey, wishes));
  const stem = join(dirname(resolve(goal.path)), basename(goal.path, extname(goal.path)));
  for (let attempt = 1; ; attempt++) {
    const path = `${stem}${attempt > 1 ? `-${attempt}` : ''}${PIPELINE_SUFFIX}`;
    try {
      await writeFile(path, text, { flag: 'wx' });
      return { path, text };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') continue;
      throw new InputError(
        `The pipeline file cannot be written (${messageOf(error)}); copy the table to a folder that you can write to.`,
        { file: path },
      );
    }
  }
}
