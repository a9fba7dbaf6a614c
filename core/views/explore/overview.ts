import { parse } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { throwIfCancelled } from '../../foundation/base/errors';
import type { Task } from '../../foundation/base/params';
import { profileColumn, type ColumnProfile } from '../../table/profile';
import type { TableFormat, ReadNote, SourceTable } from '../../table/source';
import { rankTargets } from '../../experiment/guide/targets';
import { markOf, type Mark } from './marks';
import { MOST_CLASSES } from './relation';

export interface ColumnSummary extends Pick<
  ColumnProfile,
  'name' | 'type' | 'missing' | 'distinct' | 'min' | 'max' | 'commonest'
> {
  readonly mark?: Mark;
}

export interface TargetOption {
  readonly name: string;
  readonly task: Task;
  /** A few different numbers can be classes or a quantity. */
  readonly eitherTask: boolean;
}

export interface Overview {
  readonly rows: number;
  readonly format: TableFormat;
  readonly notes: readonly ReadNote[];
  readonly columns: readonly ColumnSummary[];
  /** The likeliest first. */
  readonly targets: readonly TargetOption[];
}

/** `known` is the target that a pipeline has already chosen. */
export async function overviewOf(
  { path, table, format, notes }: SourceTable,
  known: { readonly target?: string; readonly task?: Task } = {},
  signal?: AbortSignal,
): Promise<Overview> {
  const columns: ColumnSummary[] = [];
  for (const column of table.columns) {
    const { name, type, missing, distinct, min, max, commonest } = profileColumn(column);
    columns.push({ name, type, missing, distinct, min, max, commonest, mark: markOf(column) });
    // Other calls, and a cancellation, get their turn between the columns of a large table.
    await nextTurn();
    throwIfCancelled(signal);
  }
  const isKnown = ({ name }: { name: string }) => name === known.target;
  const targets = rankTargets(table, parse(path).name).flatMap(({ name, type, distinct, task }) => {
    const eitherTask = type === 'numeric' && distinct > 2 && distinct <= MOST_CLASSES;
    return task ? [{ name, task: (eitherTask && isKnown({ name }) && known.task) || task, eitherTask }] : [];
  });
  targets.sort((a, b) => Number(isKnown(b)) - Number(isKnown(a)));
  return { rows: table.rows, format, notes, columns, targets };
}
