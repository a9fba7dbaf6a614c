import { findColumn, type Column } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import type { Pipeline } from '../pipeline/pipeline';
import type { DataSummary } from '../record/record';
import { roleOf } from './column-roles';
import { findGiveaways, type Giveaway } from './giveaways';

/** The columns under `data.drop`. */
export function droppedColumns({ data }: Pipeline, { train }: Dataset): Column[] {
  return data.drop.map((name) => findColumn(train.source.table, name)!);
}

const giveaways = new WeakMap<Dataset, Giveaway[]>();

/** Among the features and the dropped columns. */
export function giveawaysOf(pipeline: Pipeline, dataset: Dataset): Giveaway[] {
  if (!giveaways.has(dataset)) {
    const dropped = droppedColumns(pipeline, dataset).filter((column) => !roleOf(column));
    giveaways.set(dataset, findGiveaways(dataset, pipeline.data.target, dropped));
  }
  return giveaways.get(dataset)!;
}

/** For a dropped column, the reason that the guided defaults would have had, where there is one. */
export function explainLeftOut(pipeline: Pipeline, dataset: Dataset): DataSummary['left_out_columns'] {
  const reasons = new Map(
    droppedColumns(pipeline, dataset).map((column) => [
      column.name,
      roleOf(column)?.reason ??
        giveawaysOf(pipeline, dataset).find(({ columns }) => columns.includes(column.name))?.reason,
    ]),
  );
  return dataset.leftOutColumns.map(({ column, reason }) => ({ column, reason: reasons.get(column) ?? reason }));
}
