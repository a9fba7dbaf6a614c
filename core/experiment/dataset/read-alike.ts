// Reading another file, such as a test file or new data, so that its cells mean what they meant in training.
import { precedentOf, precedentOfFile } from '../../table/precedent';
import type { Precedent, SourceTable } from '../../table/source';
import type { ColumnType } from '../../table/table';
import type { RunRecord } from '../record/record';
import type { InputColumn } from '../record/run';

/** The reader's options that do it. */
export interface ReadAlike {
  readonly types: ReadonlyMap<string, ColumnType>;
  readonly like: Precedent;
}

const typesOf = (columns: readonly { name: string; type: ColumnType }[]) =>
  new Map(columns.map(({ name, type }) => [name, type]));

export function likeFile(training: SourceTable): ReadAlike {
  return { types: typesOf(training.table.columns), like: precedentOfFile(training) };
}

/** Needs no training file. With `needed`, the other columns may hold anything. */
export function likeRun(
  { data, classes }: RunRecord,
  inputs: readonly InputColumn[],
  needed?: ReadonlySet<string>,
): ReadAlike {
  const names = data.columns.map(({ name }) => name);
  return {
    types: typesOf(data.columns.filter(({ name }) => needed?.has(name) ?? true)),
    like: precedentOf(data.format, names, [...inputs, { name: data.target, levels: classes }]),
  };
}
