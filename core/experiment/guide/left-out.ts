import { findColumn, type Column } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import type { Pipeline } from '../pipeline/pipeline';
import type { DataSummary } from '../record/record';
import { roleOf } from './column-roles';
import { describeGiveaway, findGiveaways } from './giveaways';

/** The columns under `data.drop`. */
export function droppedColumns({ data }: Pipeline, { train }: Dataset): Column[] {
  return data.drop.map((name) => findColumn(train.source.table, name)!);
}

/** For a dropped column, the reason that the guided defaults would have had, where there is one. */
export function explainLeftOut(pipeline: Pipeline, dataset: Dataset): DataSummary['left_out_columns'] {
  const reasons = new Map(
    droppedColumns(pipeline, dataset).map((column) => [
      column.name,
      roleOf(column)?.reason ?? findGiveaways(dataset, [column]).map(describeGiveaway)[0],
    ]),
  );
  return dataset.leftOutColumns.map(({ column, reason }) => ({ column, reason: reasons.get(column) ?? reason }));
}
