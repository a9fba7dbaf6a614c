// Dates that their column shows to mean something else than each does alone.
import type { WrittenDate } from '../cells/dates';
import type { ColumnFormat, DateOrder, ReadNote } from '../source';
import { lastYearOf, timeUpTo, yearOf, yearUpTo } from './centuries';
import { centuryNote, swappedNote } from './column-notes';
import type { Readings } from './readings';
import { areHalfSwapped, isRealDate, swapDayAndMonth } from './swapped-dates';
import type { KnownColumn } from './trained-range';
import type { ColumnWords } from './vocabulary';

/** Excel takes 30 and above for the 1900s, and POSIX only 69 and above. */
const DISPUTED_YEARS = [2030, 2068];

export interface CorrectedDates {
  readonly format: Pick<ColumnFormat, 'last_year' | 'swapped'>;
  readonly notes: readonly ReadNote[];
  timeOf(word: number): number;
}

/** Gives years of two digits their century, and changes back the days and months that a spreadsheet exchanged. */
export function correctDates(
  vocabulary: ColumnWords,
  { values: words, parsed }: Readings<WrittenDate>,
  order: DateOrder,
  { format, precedent, trained }: KnownColumn,
): CorrectedDates {
  const { name } = format;
  const written = (word: number) => parsed[word]![order];
  const lineOf = (word: number) => vocabulary.linesOf([word])[0];

  const short = words.filter((word) => parsed[word]!.shortYear);
  const years = short.map((word) => yearOf(written(word)));
  const last_year =
    format.last_year ?? (short.length > 0 ? (precedent?.last_year ?? lastYearOf(name, years, trained)) : undefined);
  const moved = new Set(short.filter((_, at) => yearUpTo(years[at], last_year!) !== years[at]));

  const dates = words.map((word) => parsed[word]!);
  const isSwapped = areHalfSwapped(dates, order, Boolean(format.swapped ?? precedent?.swapped));
  const timeOf = (word: number): number => {
    const time = moved.has(word) ? timeUpTo(written(word), last_year!) : written(word);
    return isSwapped && isRealDate(parsed[word]!) ? swapDayAndMonth(time) : time;
  };

  const notes: ReadNote[] = [];
  const [disputed = short.find((_, at) => years[at] >= DISPUTED_YEARS[0] && years[at] <= DISPUTED_YEARS[1])] = moved;
  if (disputed !== undefined) {
    const isGuess = moved.size > 0 && !trained && !precedent?.last_year;
    notes.push(centuryNote(name, vocabulary.texts[disputed], lineOf(disputed), timeOf(disputed), isGuess));
  }
  const changed = isSwapped
    ? words.find((word) => isRealDate(parsed[word]!) && timeOf(word) !== written(word))
    : undefined;
  if (changed !== undefined) notes.push(swappedNote(name, lineOf(changed), written(changed), timeOf(changed)));
  return { format: { last_year, ...(changed !== undefined && { swapped: true }) }, notes, timeOf };
}
