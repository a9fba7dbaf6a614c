import type { ColumnFormat, ReadNote } from '../source';
import type { CellTally } from './column-notes';
import type { KnownColumn } from './trained-range';

/** What is known of one column from the batches so far. */
export interface History extends KnownColumn {
  readonly strays: CellTally;
  readonly placeholders: CellTally;
  readonly notes: Map<string, ReadNote>;
  format: ColumnFormat;
  sawValue: boolean;
}

export function note(history: History, added: ReadNote): void {
  history.notes.set(added.code, added);
}

export function addSpellings(history: History, spellings: readonly (readonly [string, string])[]): void {
  if (spellings.length === 0) return;
  history.format = { ...history.format, respelt: [...new Map([...(history.format.respelt ?? []), ...spellings])] };
}
