import { statSync } from 'node:fs';
import { readTable } from '../../table/read';
import { readingEachOnce } from '../../table/read-once';
import type { SourceTable } from '../../table/source';

/** Room for a training file and a test file, each read in a few ways. */
const MOST_TABLES = 6;
/** At eight bytes a number, 320 MB. */
const MOST_CELLS = 40_000_000;

/** Lets the guided flow, the run and the panels that follow it read a file once. */
export const cachingReader = () => readingEachOnce(readTable, { versionOf, trim });

function versionOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return [stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();
}

/** The latest table stays, however large. */
function trim(tables: Map<string, SourceTable>): void {
  let cells = 0;
  [...tables].reverse().forEach(([key, { table }], age) => {
    cells += table.rows * table.columns.length;
    if (age > 0 && (age >= MOST_TABLES || cells > MOST_CELLS)) tables.delete(key);
  });
}
