import { LIMITS } from '../../../foundation/base/limits';
import type { Task } from '../../../foundation/base/params';
import { profileColumn } from '../../../table/profile';
import { findColumn } from '../../../table/table';
import { likelyPositive } from '../../../experiment/guide/balance';
import type { Wishes } from '../../../experiment/guide/draft';
import { modelsOnOffer } from '../../../experiment/guide/recipes';
import { createPipeline, surveyGoal, type Goal } from '../../../experiment/guide/setup';
import { pluralOf } from '../../../experiment/guide/measures/key-names';
import { splitsToOffer } from '../../../experiment/guide/split-choice';
import { rankTargets } from '../../../experiment/guide/targets';
import { modelOfType } from '../../../learn/models/registry';
import type { CallContext } from '../context';
import { tableStem } from '../../../foundation/base/file-names';

/** The guided flow's questions, in the order that it asks them. */
export const GUIDE_CALLS = {
  async describeTable({ path, sheet }: { path: string; sheet?: string }, context: CallContext) {
    const { table } = await context.readTable(path, { sheet });
    return { rows: table.rows, columns: rankTargets(table, tableStem(path)) };
  },

  async suggestSetup(goal: Goal, context: CallContext) {
    const { survey } = await surveyGoal(goal, 'quick', context);
    const { task, classes, train } = survey.dataset;
    const { type, distinct } = profileColumn(findColumn(train.source.table, goal.target)!);
    const canBeEither = type === 'numeric' && distinct <= Math.min(LIMITS.classes, train.source.table.rows / 5);
    const tasks: Task[] = canBeEither ? ['classification', 'regression'] : [task];
    const positive = likelyPositive(survey.dataset);
    return {
      task,
      tasks,
      classes: classes.length || undefined,
      positive,
      negative: positive === undefined ? undefined : classes.find((label) => label !== positive),
      /** The rows that Quick takes, when it does not take them all. */
      sample: survey.sample,
      leaveOut: survey.leftOut.map(({ column, reason }) => ({ column, reason })),
      /** The splits that keep dependent rows apart. The flow asks about them. */
      splits: (await splitsToOffer(survey)).map((split) => ({
        ...split,
        subject: split.kind === 'group' ? pluralOf(split.column) : 'rows',
      })),
      models: modelsOnOffer(task, train.rows.length).map(({ name, type, recipe }) => ({
        name,
        type,
        summary: modelOfType(type).summary,
        quick: recipe.effort === 'quick',
      })),
    };
  },

  async createPipeline(args: Goal & Wishes, context: CallContext) {
    const { path } = await createPipeline(args, args, context);
    return { path };
  },
};
