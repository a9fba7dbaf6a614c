import { statSync } from 'node:fs';
import { readTable } from '../../table/read';
import { alsoServes, readingKey, unrestrained } from '../../table/read-once';
import type { ReadOptions, SourceTable } from '../../table/source';

const MOST_TABLES = 6;
const MOST_CELLS = 40_000_000;

/** Lets the guided flow, the run and the panels that follow it read a file once. */
export class TableCache {
  private readonly tables = new Map<string, SourceTable>();

  readonly read = async (path: string, options: ReadOptions = {}): Promise<SourceTable> => {
    const stats = statSync(path, { throwIfNoEntry: false });
    const keyOf = (settings: ReadOptions) =>
      JSON.stringify([path, stats?.size, stats?.mtimeMs, stats?.ctimeMs]) + readingKey(settings);
    const free = this.tables.get(keyOf(unrestrained(options)));
    const key = keyOf(free && alsoServes(free, options) ? unrestrained(options) : options);
    const table = this.tables.get(key) ?? (await readTable(path, options));
    this.tables.delete(key);
    this.tables.set(key, table);
    this.trim();
    return table;
  };

  /** The latest table stays, however large. */
  private trim(): void {
    let cells = 0;
    [...this.tables].reverse().forEach(([key, { table }], age) => {
      cells += table.rows * table.columns.length;
      if (age > 0 && (age >= MOST_TABLES || cells > MOST_CELLS)) this.tables.delete(key);
    });
  }
}
