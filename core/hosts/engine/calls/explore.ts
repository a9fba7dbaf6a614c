import { basename } from 'node:path';
import { InputError } from '../../../foundation/base/errors';
import type { Task } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { readOwnTable } from '../../../experiment/pipeline/own-table';
import { profileColumn } from '../../../table/profile';
import { asCoded, findColumn, isCoded, type Column, type Table } from '../../../table/table';
import { correlationsOf } from '../../../views/explore/correlations';
import { distributionOf, topValues } from '../../../views/explore/distribution';
import { overviewOf } from '../../../views/explore/overview';
import { mostTelling, pictureOf, previewOf, previewStandard, STANDARD_STEPS } from '../../../views/explore/preview';
import { MOST_CLASSES, relationOf } from '../../../views/explore/relation';
import { strengthsOf } from '../../../views/explore/strength';
import { companionOf } from '../../../views/language/companion';
import { stepViewsOf } from '../../../views/language/step-views';
import { memoised } from '../../../foundation/base/memoised';
import type { TableContext } from '../context';

interface Explored {
  readonly path: string;
  /** The pipeline to go by, when several use the table. */
  readonly pipeline?: string;
  readonly sheet?: string;
}

interface Target {
  readonly name: string;
  readonly task: Task;
}

const CUSTOM_NOTE = 'Your own code runs only in training, so a Custom step and those after it are not listed.';

/** Reads the table as the pipeline beside it does, so that the panel shows what the models are given. */
async function open({ path, pipeline, sheet }: Explored, context: TableContext) {
  const companion = companionOf(path, pipeline);
  const partial = sheet === undefined || companion?.data.sheet === sheet ? companion : undefined;
  const file = await (partial
    ? readOwnTable(partial, (own) => context.readTable(path, own))
    : context.readTable(path, { sheet }));
  return { partial, file, table: file.table };
}

function goneError(name: string): InputError {
  return new InputError(`There is no ${quote(name)} any more; open the panel again.`);
}

function columnNamed(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (!column) throw goneError(name);
  return column;
}

const asClasses = memoised(asCoded);

function targetColumn(table: Table, { name, task }: Target): Column {
  const column = columnNamed(table, name);
  return task === 'regression' ? column : asClasses(column);
}

export const EXPLORE_CALLS = {
  async exploreTable(args: Explored, context: TableContext) {
    const { partial, file } = await open(args, context);
    const pipeline = partial && { path: partial.source.path, name: basename(partial.source.path) };
    return { ...(await overviewOf(file, partial?.data, context.signal)), pipeline };
  },

  async exploreTarget(args: Explored & { target: Target }, context: TableContext) {
    const column = targetColumn((await open(args, context)).table, args.target);
    const picture = pictureOf(column);
    return isCoded(column) ? { ...picture, distribution: topValues(column, MOST_CLASSES) } : picture;
  },

  async exploreColumn(args: Explored & { name: string }, context: TableContext) {
    return distributionOf(columnNamed((await open(args, context)).table, args.name));
  },

  async exploreColumnDetail(args: Explored & { name: string; target?: Target }, context: TableContext) {
    const { table } = await open(args, context);
    const { name, target } = args;
    const column = columnNamed(table, name);
    const isComparable = target && target.name !== name && profileColumn(column).distinct > 0;
    return {
      ...pictureOf(column),
      relation: isComparable ? relationOf(column, targetColumn(table, target)) : undefined,
    };
  },

  async exploreRelations(args: Explored & { target?: Target }, context: TableContext) {
    const { table } = await open(args, context);
    const ranking = args.target && strengthsOf(table, targetColumn(table, args.target));
    const preferred = ranking ? [args.target!.name, ...ranking.columns.map(({ name }) => name)] : [];
    return { ranking, correlations: correlationsOf(table, preferred) };
  },

  /** The pipeline's transforming steps, then a few standard ones to try. */
  async listPreviews(args: Explored, context: TableContext) {
    const { partial, table } = await open(args, context);
    const { views = [], stopsAtCustom } = partial ? await stepViewsOf(partial, context.readTable) : {};
    const numeric = table.columns.filter((column) => column.type === 'numeric' && profileColumn(column).distinct > 2);
    const steps = [
      ...views.map(({ id, label, changes }) => ({
        id,
        label,
        ofPipeline: true,
        columns: changes.map(({ before }) => before),
      })),
      ...(numeric.length ? STANDARD_STEPS : []).map((type) => ({
        id: type,
        label: views.length ? `Try ${type}` : type,
        ofPipeline: false,
        columns: numeric,
      })),
    ].map((step) => ({ ...step, columns: step.columns.map(({ name }) => name), suggested: mostTelling(step.columns) }));
    return { steps, unseen: stopsAtCustom ? CUSTOM_NOTE : undefined };
  },

  async previewStep(args: Explored & { step: string; column: string }, context: TableContext) {
    const { partial, table } = await open(args, context);
    const standard = STANDARD_STEPS.find((type) => type === args.step);
    if (standard) {
      const column = columnNamed(table, args.column);
      if (isCoded(column)) throw goneError(args.column);
      return previewStandard(standard, column);
    }
    const view = partial && (await stepViewsOf(partial, context.readTable)).views.find(({ id }) => id === args.step);
    const change = view?.changes.find(({ before }) => before.name === args.column);
    if (!view || !change) throw goneError(args.column);
    return previewOf(view.written, change.before, change.after);
  },
};
