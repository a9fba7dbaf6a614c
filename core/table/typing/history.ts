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

/** Records, for each of `items`, a cell as written and what it was read as. */
export function addSpellings<Item>(
  history: History,
  items: readonly Item[],
  pairOf: (item: Item) => [string, string],
): void {
  if (items.length === 0) return;
  const respelt = [...new Map([...(history.format.respelt ?? []), ...items.map(pairOf)])];
  history.format = { ...history.format, respelt };
}
