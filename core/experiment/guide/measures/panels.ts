// Tables with one row for each thing on each occasion, such as a state in a year or a patient at a visit.
import { isCoded, type Column } from '../../../table/table';
import { isIdName, isOccasion, nounOf } from './key-names';
import { isInRuns, isWhole, keyOf, makeGrid, type Key } from './layout';

/** Every pair is tried, so a wide table gives only its first and last columns, which is where keys stand. */
const FIRST_COLUMNS = 30;
const LAST_COLUMNS = 10;

export interface EntityGrid {
  readonly entity: Column;
  readonly occasion: Column;
}

/** The columns that could name a thing or an occasion. */
export function findKeys(columns: readonly Column[]): Key[] {
  return columns
    .filter((column, at) => at < FIRST_COLUMNS || at >= columns.length - LAST_COLUMNS || nounOf(column.name))
    .flatMap((column) => ((isWhole(column) || isOccasion(column)) && keyOf(column)) || []);
}

/** The likeliest entity comes first. */
export function findPanels(keys: readonly Key[]): EntityGrid[] {
  const ranked = keys
    .map((key) => ({ key, clues: cluesToEntity(key) }))
    .sort((a, b) => b.clues - a.clues || b.key.distinct - a.key.distinct);
  return ranked.flatMap(({ key, clues }, at) =>
    ranked
      .slice(at + 1)
      .filter((other) => clues >= 0 && makeGrid(key, other.key))
      .map((other) => ({ entity: key.column, occasion: other.key.column })),
  );
}

/** Which side of a grid is the thing: each clue outweighs those after it. Negative for a column that tells the time. */
function cluesToEntity(key: Key): number {
  const { column } = key;
  if (isOccasion(column)) return -1;
  const isNamed = isIdName(column.name) || nounOf(column.name) !== undefined;
  return 4 * Number(isNamed) + 2 * Number(isInRuns(key)) + Number(isCoded(column));
}
