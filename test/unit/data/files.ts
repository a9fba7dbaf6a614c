import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { readTable } from '../../../core/table/read';
import { cellText } from '../../../core/table/table';

export const folder = mkdtempSync(join(tmpdir(), 'mlpipe-data-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

let files = 0;

export function fileOf(content, name = `table-${++files}.csv`) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

export const read = (content, options?) => readTable(fileOf(content), options);

export function cellsOf(column) {
  if (column.type === 'numeric') return Array.from(column.values, (value) => (Number.isNaN(value) ? null : value));
  return Array.from(column.codes ?? column.values, (_, row) => cellText(column, row));
}

/** `[name, type, cells]` for each column. */
export const contentOf = ({ table }) => table.columns.map((column) => [column.name, column.type, cellsOf(column)]);

export const warningsOf = ({ notes }) => notes.filter((note) => note.level === 'warning');

/** Reads cells as the second column of a table, and returns that column. */
export async function readColumn(cells, { delimiter = ',', type = undefined, ...options } = {}) {
  const lines = [`n${delimiter}x`, ...cells.map((cell, row) => `r${row % 2}${delimiter}"${cell}"`)];
  const source = await read(lines.join('\n'), { ...options, types: type && new Map([['x', type]]) });
  const column = source.table.columns[1];
  return { ...column, cells: cellsOf(column), warnings: warningsOf(source), source };
}
