// Reading files as a saved run did.
import { precedentOf } from '../../table/precedent';
import type { ColumnFormat, Precedent, ReadOptions, SourceTable, TableFormat } from '../../table/source';
import { withOneHeaderRow } from '../pipeline/own-table';
import type { RunRecord } from '../record/record';
import type { InputColumn } from '../record/run';

type Reader = (path: string, options?: ReadOptions) => Promise<SourceTable>;

/** Readings that take the likelier of a cell's two meanings. Runs of early releases were made without them. */
const CORRECTIONS = ['last_year', 'swapped', 'not_numbers', 'percent'] as const satisfies (keyof ColumnFormat)[];

export function precedentOfRun({ data, classes }: RunRecord, inputs: readonly InputColumn[]): Precedent {
  const names = data.columns.map(({ name }) => name);
  return precedentOf(data.format, names, [...inputs, { name: data.target, levels: classes }]);
}

/** A reader for the run's training file that makes no correction which the run did not, since its models learned without. */
export function readingAsInRun({ data }: RunRecord, read: Reader): Reader {
  const recorded = new Map(data.format.columns?.map((column) => [column.name, column]));
  const readAsInRun: Reader = async (path, asked = {}) => {
    const options = { ...asked, ...parquetOptionsOf(data.format) };
    const source = await read(path, options);
    if (options.like) return source;
    if (source.format.header_rows && !data.format.header_rows) return readAsInRun(path, withOneHeaderRow(options));
    const uncorrected = (source.format.columns ?? [])
      .filter((column) => CORRECTIONS.some((key) => column[key] && !recorded.get(column.name)?.[key]))
      .map(({ name }) => name);
    return uncorrected.length === 0 ? source : read(path, { ...options, uncorrected });
  };
  return readAsInRun;
}

function parquetOptionsOf(format: TableFormat): ReadOptions {
  if (format.kind !== 'parquet') return {};
  if (!format.annotated) return { unannotated: true };
  // A run of one model has lost the others' steps, which may be what took its periods as dates.
  const tookDates = format.columns?.some(({ name, period }) => period && !format.index?.includes(name));
  return tookDates ? { takesNoDates: undefined } : {};
}
