import { InputError } from '../foundation/base/errors';
import { isWorkbookName } from '../foundation/base/file-names';
import { TableFile } from './csv/table-file';
import { readOpening } from './file-bytes';
import type { Batches, BatchOptions, FormatReader } from './reader';
import { openRowBatches, readRows } from './rows/read-rows';
import type { RowFileOpener } from './rows/row-file';
import type { ReadOptions, SourceTable } from './source';

/** A reader for a format that gives its rows in order. */
function byRows(open: RowFileOpener): Omit<FormatReader, 'claims'> {
  return {
    read: (path, options) => readRows(open, path, options),
    openBatches: (path, options) => openRowBatches(open, path, options),
  };
}

/** The first that claims a file reads it. Each loads its libraries when it is first used. */
const READERS: readonly FormatReader[] = [
  {
    // Some programs give plain text a workbook's name.
    claims: (path, opening) => isWorkbookName(path) && /^(504b|d0cf11e0)/.test(opening.toString('hex')),
    ...byRows(async (path, options) => (await import('./xlsx/sheet-table')).openSheet(path, options)),
  },
  {
    claims: (path) => /\.(parquet|parq|pq)$/i.test(path),
    ...byRows(async (path, options) => (await import('./parquet/rows')).openParquetRows(path, options)),
    read: async (path, options) => (await import('./parquet/read')).readParquet(path, options),
  },
  {
    claims: (path) => /\.(jsonl|ndjson)(\.gz)?$/i.test(path),
    ...byRows(async (path, options) => (await import('./json-lines')).openJsonLines(path, options)),
  },
  // Delimited text takes any file, since it explains best what else one may be.
  { claims: () => true, ...byRows((path, options) => TableFile.open(path, options)) },
];

async function readerFor(path: string, { sheet }: ReadOptions): Promise<FormatReader> {
  const opening = await readOpening(path);
  if (sheet !== undefined && !isWorkbookName(path))
    throw new InputError('Only a workbook has sheets; remove data.sheet.', { file: path }, ['data', 'sheet']);
  return READERS.find((reader) => reader.claims(path, opening))!;
}

/** Reads a file into a typed table, working out whatever `options` does not say. */
export async function readTable(path: string, options: ReadOptions = {}): Promise<SourceTable> {
  return (await readerFor(path, options)).read(path, options);
}

export async function openBatches(path: string, options: BatchOptions): Promise<Batches> {
  return (await readerFor(path, options)).openBatches(path, options);
}
