import { createHash } from 'node:crypto';
import type { Column } from '../../../table/table';
import type { Dataset, Remember } from '../../dataset/dataset';

/** The guided flow asks, writes and then runs, and would measure the same rows each time. */
const recent = new Map<string, unknown>();
/** A run makes a handful of measurements, so this keeps those of the last few. */
const MOST_RECENT = 32;

const rowKeys = new WeakMap<Dataset, string>();

/** Makes a measurement once for these training rows, columns and `details`. Its result must be plain JSON. */
export async function measureOnce<T>(
  dataset: Dataset,
  details: readonly unknown[],
  compute: () => Promise<T>,
  remember: Remember = async (_key, again) => again(),
): Promise<T> {
  const { source, rows, y } = dataset.train;
  if (!rowKeys.has(dataset)) {
    const reading = JSON.stringify([
      source.hash,
      source.format,
      dataset.classes,
      source.table.columns.map(({ type }) => type),
    ]);
    rowKeys.set(dataset, createHash('sha256').update(reading).update(rows).update(y).digest('hex'));
  }
  const key = JSON.stringify([rowKeys.get(dataset), ...details]);
  const result = await remember(key, async () => (recent.has(key) ? (recent.get(key) as T) : compute()));
  recent.set(key, result);
  if (recent.size > MOST_RECENT) recent.delete(recent.keys().next().value!);
  return result;
}

export const namesOfColumns = (columns: readonly Pick<Column, 'name'>[]): string[] => columns.map(({ name }) => name);
