import { parseCompactDate, parseDate, parseKnownDate, type WrittenDate } from '../cells/dates';
import { markShownBy, parseNumber, valueUnder, type WrittenNumber } from '../cells/numbers';
import { areFalseMonths, parsePeriod } from '../cells/periods';
import { parseBoolean } from '../cells/words';
import type { ColumnFormat, CsvOptions, DateOrder, DecimalMark, TrainedColumn } from '../source';
import type { ColumnType } from '../table';
import { falseNumbersIn, mayBeFalseNumbers, type FalseNumbers } from './false-numbers';
import type { TimeFactors } from './new-times';
import { mayNeedInterpreting, surveyNotation, type NumberSurvey } from './notations';
import { mostVoted, keepValues, readWords, straysAreSlips, type Readings } from './readings';
import type { ColumnWords } from './vocabulary';

export interface DateSurvey {
  readonly kind: 'date';
  readonly readings: Readings<WrittenDate>;
  /** The orders under which the most cells are dates. */
  readonly orders: readonly DateOrder[];
  readonly notation?: 'compact' | 'period';
}

export interface LabelSurvey {
  readonly kind: 'labels';
  /** Where most cells are numbers or dates, the words that kept the column from being so. */
  readonly spoilers?: { readonly of: 'numeric' | 'date'; readonly words: readonly number[] };
  /** What the column would be, if it did not have to stay labels. */
  readonly forgone?: NumberSurvey | DateSurvey;
  readonly falseNumbers?: FalseNumbers;
}

/** What a column holds, as far as its own cells tell. */
export type ColumnSurvey = (NumberSurvey & { readonly falseNumbers?: FalseNumbers }) | DateSurvey | LabelSurvey;

/** What is settled about a column before its cells are looked at. */
export interface Givens {
  readonly name: string;
  readonly type?: ColumnType;
  readonly csv: CsvOptions;
  /** A column that is labels as it stands must stay so. */
  readonly staysLabels: boolean;
  readonly periodsAsLabels: boolean;
  /** In a column of plain numbers, a cell such as `2.1M` stays a stray, and does not make the column one of amounts. */
  readonly literal: boolean;
  /** Whether what looks like numbers may prove to be labels. */
  readonly doubtsNumbers: boolean;
  readonly isCommaSeparated: boolean;
  readonly precedent?: ColumnFormat;
  readonly trained?: TrainedColumn;
  /** Those of the file's earlier rows. */
  readonly timeFactors?: TimeFactors;
}

/** Returns nothing if numbers were parsed too eagerly, and the column must be collected again as words. */
export function surveyColumn(vocabulary: ColumnWords, givens: Givens): ColumnSurvey | undefined {
  const { name, doubtsNumbers, isCommaSeparated, csv, literal, staysLabels } = givens;
  const survey = surveyAsWritten(vocabulary, givens);
  const isDoubted =
    survey?.kind === 'numeric' ? !survey.unit && !survey.notation : survey?.kind === 'labels' && survey.spoilers;
  if (!doubtsNumbers || !isDoubted) return survey;
  if (vocabulary.raw.parsed > 0) return mayBeFalseNumbers(name, vocabulary, isCommaSeparated) ? undefined : survey;

  const falseNumbers = falseNumbersIn(name, vocabulary, isCommaSeparated);
  if (!falseNumbers || (falseNumbers === 'ticked' && csv.decimal === ',')) return survey;
  // A pipeline that was written for numbers may have no step for labels.
  const staysNumbers = survey?.kind === 'numeric' && literal && !(falseNumbers === 'long' && staysLabels);
  return staysNumbers ? { ...survey, falseNumbers } : { kind: 'labels', falseNumbers };
}

function surveyAsWritten(vocabulary: ColumnWords, givens: Givens): ColumnSurvey | undefined {
  const { type, csv, precedent, trained, timeFactors } = givens;
  if (type === 'categorical' || type === 'text') return { kind: 'labels' };
  if (type === 'date') return surveyKnownDates(vocabulary, csv.date_order, precedent?.date_order);

  const { raw, texts } = vocabulary;
  const known = type === 'numeric' || raw.declared === 'numbers';
  if (raw.declared === 'text' && !known && holdsCodes(vocabulary)) return { kind: 'labels' };
  const notation = precedent?.notation;
  const interpret = () =>
    surveyNotation(vocabulary, { known, mark: csv.decimal, notation, precedent, trained, timeFactors });
  const wasTruth = trained?.min === 0 && trained.max === 1;
  const numbers = surveyNumbers(vocabulary, known, wasTruth, csv.decimal);
  if (raw.parsed > 0 && numbers?.readings.strays.some((word) => numbers.readings.parsed[word])) return undefined;
  if (numbers && (known || straysAreSlips(vocabulary, numbers.readings))) {
    const { values, strays } = numbers.readings;
    // `90 min` is a number with a unit, unless the column holds times.
    if ((notation === 'duration' || notation === 'clock') && numbers.unit)
      return raw.parsed > 0 ? undefined : (interpret() ?? numbers);
    const mayInterpret = !givens.literal || notation || values.length + raw.parsed === 0;
    if (!mayInterpret || !strays.some((word) => mayNeedInterpreting(texts[word]))) return numbers;
    if (raw.parsed > 0) return undefined;
    const interpreted = interpret();
    return interpreted && interpreted.readings.strays.length < strays.length ? interpreted : numbers;
  }
  if (raw.parsed > 0) return undefined;

  const holdsDates = (survey?: DateSurvey) =>
    survey && survey.readings.values.length > 0 && straysAreSlips(vocabulary, survey.readings);
  const dates = surveyDates(vocabulary, parseDate, false, csv.date_order);
  if (holdsDates(dates)) return dates;
  const periods = surveyPeriods(vocabulary);
  if (periods && !givens.staysLabels && !givens.periodsAsLabels) return periods;
  const compact = surveyDates(vocabulary, parseCompactDate, false, csv.date_order);
  const interpreted = holdsDates(compact) ? { ...compact!, notation: 'compact' as const } : interpret();
  if (interpreted) return givens.staysLabels ? { kind: 'labels', forgone: interpreted } : interpreted;
  if (periods) return { kind: 'labels', forgone: periods };

  const nearly = [numbers, dates].find(
    (survey) => survey && vocabulary.count(survey.readings.values) > vocabulary.count(survey.readings.strays),
  );
  return { kind: 'labels', spoilers: nearly && { of: nearly.kind, words: nearly.readings.strays } };
}

/** Digits that were stored as text on purpose, and not because a word such as `?` stood among them. */
function holdsCodes({ words, texts, counts }: ColumnWords): boolean {
  const hasGapWords = counts.filter(Boolean).length > words.length;
  return (
    words.length > 0 &&
    words.every((word) => /^\d+$/.test(texts[word])) &&
    (!hasGapWords || words.some((word) => /^0\d/.test(texts[word])))
  );
}

function parseNumberOrBoolean(word: string, lenient: boolean): WrittenNumber | undefined {
  const truth = /^\d/.test(word) ? undefined : parseBoolean(word, lenient);
  return truth === undefined ? parseNumber(word) : { point: Number(truth), comma: Number(truth), unit: '' };
}

/** `wasTruth` says that the column ran from 0 to 1 in training, so that `yes` and `no` have a meaning. */
function surveyNumbers(
  vocabulary: ColumnWords,
  known: boolean,
  wasTruth: boolean,
  told?: DecimalMark,
): NumberSurvey | undefined {
  const all = readWords(vocabulary, known ? (word) => parseNumberOrBoolean(word, wasTruth) : parseNumber, known);
  if (!all) return undefined;
  const { raw } = vocabulary;
  const mark = told ?? raw.mark ?? mostVoted(vocabulary, all, markShownBy);
  const unit = raw.unit || (mostVoted(vocabulary, all, (number) => number.unit || undefined) ?? '');
  const fits = (number: WrittenNumber) =>
    Number.isFinite(valueUnder(number, mark ?? '.')) && (number.unit === '' || number.unit === unit);
  const merelyLikely = raw.mark !== undefined && !raw.markProven;
  return { kind: 'numeric', readings: keepValues(all, fits), mark: merelyLikely ? undefined : mark, unit };
}

function surveyKnownDates(vocabulary: ColumnWords, told?: DateOrder, trained?: DateOrder): DateSurvey | undefined {
  const dates = surveyDates(vocabulary, (word) => parseKnownDate(word) ?? parsePeriod(word), true, told, trained);
  const hasPeriods = dates?.readings.values.some((word) => parsePeriod(vocabulary.texts[word]));
  return dates && hasPeriods ? { ...dates, notation: 'period' } : dates;
}

/** One or two periods are as good as labels. */
function surveyPeriods(vocabulary: ColumnWords): DateSurvey | undefined {
  const periods = surveyDates(vocabulary, parsePeriod, false);
  if (!periods || periods.readings.values.length < 3 || !straysAreSlips(vocabulary, periods.readings)) return undefined;
  const words = periods.readings.values.map((word) => vocabulary.texts[word]);
  return areFalseMonths(words) ? undefined : { ...periods, notation: 'period' };
}

function surveyDates(
  vocabulary: ColumnWords,
  parse: (word: string) => WrittenDate | undefined,
  known: boolean,
  told?: DateOrder,
  trained?: DateOrder,
): DateSurvey | undefined {
  const all = readWords(vocabulary, parse, known);
  if (!all) return undefined;
  const candidates: DateOrder[] = told ? [told] : ['dmy', 'mdy', 'ymd'];
  const misses = candidates.map((order) =>
    vocabulary.count(all.values.filter((word) => Number.isNaN(all.parsed[word]![order]))),
  );
  const best = candidates.filter((_, at) => misses[at] === Math.min(...misses));
  // A two-digit year comes first only where nothing else fits, or where it did in training.
  const isYearFirst = best.includes('ymd') && (best.length === 1 || trained === 'ymd');
  const orders = best.filter((order) => (order === 'ymd') === isYearFirst);
  return { kind: 'date', readings: keepValues(all, (date) => !Number.isNaN(date[orders[0]])), orders };
}
