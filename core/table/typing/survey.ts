import { parseDate, parseKnownDate, type WrittenDate } from '../cells/dates';
import { markShownBy, parseNumber, valueUnder, type WrittenNumber } from '../cells/numbers';
import { parseBoolean } from '../cells/words';
import type { CsvOptions, DateOrder, DecimalMark } from '../source';
import type { ColumnType } from '../table';
import { commonest, keepValues, readWords, straysAreSlips, type Readings } from './readings';
import type { Vocabulary } from './vocabulary';

export interface NumberSurvey {
  readonly kind: 'numeric';
  readonly readings: Readings<WrittenNumber>;
  /** The decimal mark, if the user or the column's own cells settle it. */
  readonly mark?: DecimalMark;
  readonly unit: string;
}

export interface DateSurvey {
  readonly kind: 'date';
  readonly readings: Readings<WrittenDate>;
  /** The orders under which the most cells are dates. */
  readonly orders: readonly DateOrder[];
}

export interface LabelSurvey {
  readonly kind: 'labels';
  /** Where most cells are numbers or dates, the words that kept the column from being so. */
  readonly spoilers?: { readonly of: 'numeric' | 'date'; readonly words: readonly number[] };
}

/** What a column holds, as far as its own cells tell. */
export type Survey = NumberSurvey | DateSurvey | LabelSurvey;

/** Returns nothing if numbers were parsed too eagerly, and the column must be collected again as words. */
export function surveyColumn(
  vocabulary: Vocabulary,
  told: ColumnType | undefined,
  csv: CsvOptions,
): Survey | undefined {
  if (told === 'categorical' || told === 'text') return { kind: 'labels' };
  if (told === 'date') return surveyDates(vocabulary, true, csv.date_order);

  const { raw } = vocabulary;
  const numbers = surveyNumbers(vocabulary, told === 'numeric', csv.decimal);
  if (raw.parsed > 0 && numbers?.readings.strays.some((word) => numbers.readings.parsed[word])) return undefined;
  if (numbers && (told === 'numeric' || straysAreSlips(vocabulary, numbers.readings))) return numbers;
  if (raw.parsed > 0) return undefined;

  const dates = surveyDates(vocabulary, false, csv.date_order);
  if (dates && dates.readings.values.length > 0 && straysAreSlips(vocabulary, dates.readings)) return dates;
  const nearly = [numbers, dates].find((survey) => {
    return survey && vocabulary.count(survey.readings.values) > vocabulary.count(survey.readings.strays);
  });
  return { kind: 'labels', spoilers: nearly && { of: nearly.kind, words: nearly.readings.strays } };
}

function parseNumberOrBoolean(word: string): WrittenNumber | undefined {
  const truth = parseBoolean(word);
  return truth === undefined ? parseNumber(word) : { point: Number(truth), comma: Number(truth), unit: '' };
}

function surveyNumbers(vocabulary: Vocabulary, known: boolean, told?: DecimalMark): NumberSurvey | undefined {
  const all = readWords(vocabulary, known ? parseNumberOrBoolean : parseNumber, known);
  if (!all) return undefined;
  const { raw } = vocabulary;
  const mark = told ?? raw.mark ?? commonest(vocabulary, all, markShownBy);
  const unit = raw.unit || (commonest(vocabulary, all, (number) => number.unit || undefined) ?? '');
  const fits = (number: WrittenNumber) =>
    Number.isFinite(valueUnder(number, mark ?? '.')) && (number.unit === '' || number.unit === unit);
  const merelyLikely = raw.mark !== undefined && !raw.markProven;
  return { kind: 'numeric', readings: keepValues(all, fits), mark: merelyLikely ? undefined : mark, unit };
}

function surveyDates(vocabulary: Vocabulary, known: boolean, told?: DateOrder): DateSurvey | undefined {
  const all = readWords(vocabulary, known ? parseKnownDate : parseDate, known);
  if (!all) return undefined;
  const candidates: DateOrder[] = told ? [told] : ['dmy', 'mdy', 'ymd'];
  const misses = candidates.map((order) =>
    vocabulary.count(all.values.filter((word) => Number.isNaN(all.parsed[word]![order]))),
  );
  const best = candidates.filter((_, at) => misses[at] === Math.min(...misses));
  // A two-digit year comes first only where nothing else fits.
  const orders = best.length > 1 ? best.filter((order) => order !== 'ymd') : best;
  return { kind: 'date', readings: keepValues(all, (date) => !Number.isNaN(date[orders[0]])), orders };
}
