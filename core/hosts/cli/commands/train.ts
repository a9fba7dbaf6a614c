import { InputError } from '../../../foundation/base/errors';
import type { Task } from '../../../foundation/base/params';
import { quote, suggest } from '../../../foundation/base/text';
import { createPipeline } from '../../../experiment/guide/setup';
import { answerOf, type SplitAnswer } from '../../../experiment/guide/split-choice';
import { readingOnce } from '../../../experiment/dataset/dataset';
import { requireFlag, threadsOf, type Command, type Flags } from '../command';
import { CSV_FLAGS, csvOptionsOf, throwWithFlagNames } from '../csv-flags';
import { shortPath, tell } from '../output';
import { runAndPrint } from './run';

const TASKS: readonly Task[] = ['classification', 'regression'];

export const trainCommand: Command = {
  name: 'train',
  operands: 'DATA',
  summary: 'Write a pipeline file beside a table, and run it',
  flags: [
    'target',
    'task',
    'positive',
    'thorough',
    'group',
    'order',
    'then-by',
    'file-order',
    'shuffle',
    'fresh',
    'details',
    ...CSV_FLAGS,
  ],
  async run([path], flags, signal) {
    const task = TASKS.find((known) => known === flags.task);
    if (flags.task !== undefined && !task)
      throw new InputError(`There is no task ${quote(flags.task)}; ${suggest(flags.task, TASKS)}`);
    // A bad flag must be found before anything is written.
    threadsOf(flags);
    const split = splitOf(flags);
    const options = readingOnce({ signal });
    const source = await createPipeline(
      { path, target: requireFlag(flags, 'target'), task, sheet: flags.sheet, csv: csvOptionsOf(flags) },
      { effort: flags.thorough ? 'thorough' : 'quick', split, positive: flags.positive },
      options,
    ).catch(throwWithFlagNames);
    tell(`Wrote ${shortPath(source.path)}`);
    return runAndPrint(source, flags, options);
  },
};

function splitOf(flags: Flags): SplitAnswer | undefined {
  const { group, order, 'then-by': then, shuffle } = flags;
  if (flags['file-order'] && order !== undefined)
    throw new InputError('The rows can be in only one order; give --order or --file-order.');
  if (then !== undefined && order === undefined)
    throw new InputError('--then-by names the month or quarter within --order; give the year’s column with --order.');
  return answerOf({ group, order: flags['file-order'] || (then === undefined ? order : [order!, then]), shuffle });
}
