import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import Papa from 'papaparse';
import { InputError, messageOf, throwIfCancelled } from '../base/errors';
import { sharedCopy } from '../parallel/shared';
import type { ReadOptions, SourceTable } from './source';
import { codedColumn, type Column, type ColumnType } from './table';

const MISSING = ['', 'NA', 'N/A', 'NaN', 'null', '#N/A', '?'];
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const DATE = /^\d{4}-\d\d-\d\d$/;

/** Reads a delimited text file into a typed table. */
export async function readTable(path: string, options: ReadOptions = {}): Promise<SourceTable> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new InputError(`The file cannot be read (${messageOf(error)}).`, { file: path });
  });
  throwIfCancelled(options.signal);
  const parsed = Papa.parse<string[]>(bytes.toString(), { delimiter: options.csv?.delimiter, skipEmptyLines: true });
  const records = parsed.data.map((record) => record.map((cell) => cell.trim()));
  if (records.length < 2) throw new InputError('The file has no rows of data.', { file: path });
  const header = options.csv?.header ?? !records[0].some((cell) => NUMBER.test(cell));
  const names = records[0].map((cell, at) => (header && cell ? cell : `column_${at + 1}`));
  const rows = records.slice(header ? 1 : 0).slice(0, options.maxRows);
  const missing = options.csv?.missing ?? MISSING;
  const columns = names.map((name, at) => {
    const cells = rows.map((row) => (!row[at] || missing.includes(row[at]) ? null : row[at]));
    return buildColumn(name, cells, options.types?.get(name));
  });
  const lines = rows.map((_, row) => row + (header ? 2 : 1));
  return {
    path,
    table: { rows: rows.length, columns },
    lines: sharedCopy(Int32Array, lines),
    format: { delimiter: parsed.meta.delimiter, encoding: 'utf-8', decimal: '.', header, skip_rows: 0, missing },
    notes: [],
    hash: createHash('sha256').update(bytes).digest('hex'),
  };
}

function buildColumn(name: string, cells: (string | null)[], told: ColumnType | undefined): Column {
  const all = (pattern: RegExp) => cells.every((cell) => cell === null || pattern.test(cell));
  const distinct = new Set(cells).size;
  const words = distinct > 100 && distinct > cells.length / 2 ? 'text' : 'categorical';
  const type = told ?? (all(NUMBER) ? 'numeric' : all(DATE) ? 'date' : words);
  if (type === 'numeric' || type === 'date') {
    const values = cells.map((cell) => (cell === null ? NaN : type === 'date' ? Date.parse(cell) : Number(cell)));
    return { name, type, values: sharedCopy(Float64Array, values) };
  }
  const column = codedColumn(name, cells, type);
  return { ...column, codes: sharedCopy(Int32Array, column.codes) };
}
