import { InputError } from '../../../foundation/base/errors';
import type { Task } from '../../../foundation/base/params';
import { quote, suggest } from '../../../foundation/base/text';
import { createPipeline } from '../../../experiment/guide/setup';
import { readingOnce } from '../../../experiment/guide/survey';
import { requireFlag, threadsOf, type Command } from '../command';
import { CSV_FLAGS, csvOptionsOf, throwWithFlagNames } from '../csv-flags';
import { shortPath, tell } from '../output';
import { runAndPrint } from './run';

const TASKS: readonly Task[] = ['classification', 'regression'];

export const trainCommand: Command = {
  name: 'train',
  operands: 'DATA',
  summary: 'Write a pipeline file beside a table, and run it',
  flags: ['target', 'task', 'thorough', ...CSV_FLAGS],
  async run([path], flags, signal) {
    const task = TASKS.find((known) => known === flags.task);
    if (flags.task !== undefined && !task)
      throw new InputError(`There is no task ${quote(flags.task)}; ${suggest(flags.task, TASKS)}`);
    // A bad flag must be found before anything is written.
    threadsOf(flags);
    const options = readingOnce({ signal });
    const source = await createPipeline(
      { path, target: requireFlag(flags, 'target'), task, csv: csvOptionsOf(flags) },
      { effort: flags.thorough ? 'thorough' : 'quick' },
      options,
    ).catch(throwWithFlagNames);
    tell(`Wrote ${shortPath(source.path)}`);
    return runAndPrint(source, flags, options);
  },
};
