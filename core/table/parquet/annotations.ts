// What Arrow and pandas note in a Parquet file's metadata, because Parquet's own types cannot say it.
// Notes that are absent or cannot be understood leave the stored values, which are still a table.
import type { Field as ArrowField } from '@uwdata/flechette';
import type { FileMetaData } from 'hyparquet';
import { unlessItFails } from '../../foundation/base/errors';
import type { ClosedEnd } from '../source';
import { ArrowType, tableFromIPC } from './library';

export const ARROW_KEY = 'ARROW:schema';
export const PANDAS_KEY = 'pandas';
/** In the order of Arrow's numbers for them. */
const TIME_UNITS = ['s', 'ms', 'us', 'ns'];

/** An index that pandas stores as three numbers. */
export interface PandasRange {
  readonly name?: unknown;
  readonly start: number;
  readonly stop: number;
  readonly step: number;
}

export interface PandasColumn {
  readonly name?: unknown;
  readonly field_name?: string;
  readonly numpy_type?: string;
  readonly metadata?: { readonly timezone?: string } | null;
}

export interface PandasNotes {
  readonly columns: readonly PandasColumn[];
  /** Each level of the index: the name of the field that holds it, or a range. */
  readonly index_columns: readonly (string | PandasRange)[];
}

/** What is noted of one column. */
export interface Annotation {
  readonly zone?: string;
  /** The unit of a duration, such as `us`. */
  readonly duration?: string;
  /** The frequency of a period, such as `Q-DEC`. */
  readonly period?: string;
  readonly interval?: ClosedEnd;
  readonly isCategory?: boolean;
}

const valueOf = ({ key_value_metadata: pairs }: FileMetaData, wanted: string): string =>
  pairs?.find(({ key }) => key === wanted)?.value ?? '';

export function pandasNotesOf(metadata: FileMetaData): PandasNotes | undefined {
  return unlessItFails(() => {
    const notes = JSON.parse(valueOf(metadata, PANDAS_KEY)) as Partial<PandasNotes>;
    const { columns = [], index_columns = [] } = notes;
    return { ...notes, columns: columns.filter(Boolean), index_columns: index_columns.filter(Boolean) };
  });
}

export function arrowFieldsOf(metadata: FileMetaData): readonly ArrowField[] {
  return (
    unlessItFails(
      () => tableFromIPC(new Uint8Array(Buffer.from(valueOf(metadata, ARROW_KEY), 'base64'))).schema.fields,
    ) ?? []
  );
}

export function pandasAnnotation({ numpy_type, metadata }: PandasColumn = {}): Annotation {
  const inBrackets = (type: string) => new RegExp(`^${type}\\[([\\w-]+)\\]`).exec(String(numpy_type))?.[1];
  return { zone: metadata?.timezone, duration: inBrackets('timedelta64'), period: inBrackets('period') };
}

export function arrowAnnotation({ type, metadata }: ArrowField): Annotation {
  if (type.typeId === ArrowType.Timestamp) return { zone: type.timezone ?? undefined };
  if (type.typeId === ArrowType.Duration) return { duration: TIME_UNITS[type.unit] };
  if (type.typeId === ArrowType.Dictionary) return { isCategory: true };
  const extension = metadata?.get('ARROW:extension:name');
  const detail = (key: string) =>
    String(
      unlessItFails(() => (JSON.parse(metadata!.get('ARROW:extension:metadata')!) as Record<string, unknown>)[key]),
    );
  if (extension === 'pandas.period') return { period: detail('freq') };
  const ends: ClosedEnd[] = ['left', 'right', 'both', 'neither'];
  return extension === 'pandas.interval' ? { interval: ends.find((end) => end === detail('closed')) } : {};
}
