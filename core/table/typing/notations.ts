// Numbers that take interpreting. No one cell proves its notation, so each is judged over the whole column.
import { parseMeasure, parseScaled, unitKey, type ScaledNumber } from '../cells/amounts';
import { markShownBy, parseNumber, valueUnder, type WrittenNumber } from '../cells/numbers';
import { parseTime, type WrittenTime } from '../cells/times';
import type { ColumnFormat, DecimalMark, Notation, TrainedColumn } from '../source';
import { timeFactorsOf, valueOfTime, type TimeFactors } from './new-times';
import { FEW_STRAYS, keepValues, mostVoted, readWords, straysAreSlips, WORDS_TO_TRY, type Readings } from './readings';
import type { ColumnWords } from './vocabulary';

export interface NumberSurvey {
  readonly kind: 'numeric';
  readonly readings: Readings<WrittenNumber>;
  /** The decimal mark, if the user or the column's own cells settle it. */
  readonly mark?: DecimalMark;
  readonly unit: string;
  readonly notation?: Notation;
  readonly times?: Pick<ColumnFormat, 'time_parts' | 'time_factors'>;
}

export interface NotationHints {
  /** The column is known to hold numbers. */
  readonly known: boolean;
  readonly mark?: DecimalMark;
  /** The training file's. */
  readonly notation?: Notation;
  readonly precedent?: ColumnFormat;
  readonly trained?: TrainedColumn;
  /** Those of the file's earlier rows. */
  readonly timeFactors?: TimeFactors;
}

/** So many of the cells must have a unit before it is the column's: 1, 2 and 3+ are labels. */
const SHARED = 0.9;
/** A column with no more values than this loses nothing as labels, so it must not lose cells as numbers. */
const FEW_VALUES = 20;
const NOON = 12;

export function mayNeedInterpreting(word: string): boolean {
  return Boolean(parseScaled(word) ?? parseTime(word));
}

/** The first notation that the column bears out. Its cells must all be words. */
export function surveyNotation(vocabulary: ColumnWords, hints: NotationHints): NumberSurvey | undefined {
  if (!hints.known && isHopeless(vocabulary)) return undefined;
  const isTime = hints.notation === 'clock' || hints.notation === 'duration';
  const surveys = isTime
    ? [surveyNewTimes]
    : hints.notation === 'unit'
      ? [surveyUnit, surveyScaled]
      : [surveyScaled, surveyUnit, surveyTimes];
  for (const survey of surveys) {
    const found = survey(vocabulary, hints);
    if (found && isBorneOut(vocabulary, found.readings, hints.known)) return found;
  }
  return undefined;
}

/** Spares a million keys or addresses, some of which look like amounts, from being parsed to the end. */
function isHopeless({ words, texts }: ColumnWords): boolean {
  if (words.length < WORDS_TO_TRY) return false;
  const counts = new Map<string, number>();
  for (const word of words.slice(0, WORDS_TO_TRY)) {
    const unit = parseTime(texts[word]) ? '' : parseScaled(texts[word])?.unit;
    if (unit !== undefined) counts.set(unitKey(unit), (counts.get(unitKey(unit)) ?? 0) + 1);
  }
  return Math.max(0, ...counts.values()) < WORDS_TO_TRY / 4;
}

function isBorneOut(vocabulary: ColumnWords, readings: Readings<unknown>, known: boolean): boolean {
  const { values, strays } = readings;
  if (known) return vocabulary.count(values) > vocabulary.count(strays);
  const losesLittle = values.length > FEW_VALUES || vocabulary.count(strays) <= FEW_STRAYS;
  return values.length > 2 && losesLittle && straysAreSlips(vocabulary, readings);
}

/** Keeps the cells that have the commonest unit or none. */
function withOneUnit<Value extends WrittenNumber>(vocabulary: ColumnWords, all: Readings<Value>, told?: DecimalMark) {
  const mark = told ?? mostVoted(vocabulary, all, markShownBy);
  const unit = mostVoted(vocabulary, all, (number) => number.unit || undefined) ?? '';
  const key = unitKey(unit);
  const fits = (number: Value) =>
    Number.isFinite(valueUnder(number, mark ?? '.')) &&
    (number.unit === '' || number.unit === unit || unitKey(number.unit) === key);
  return { kind: 'numeric' as const, readings: keepValues(all, fits), mark, unit };
}

function surveyUnit(vocabulary: ColumnWords, { known, mark, notation }: NotationHints): NumberSurvey | undefined {
  const all = readWords(vocabulary, parseMeasure, known);
  const found = all && withOneUnit(vocabulary, all, mark);
  if (!found?.unit) return undefined;
  const { values, parsed } = found.readings;
  // A plain 0 is often written without the unit, so it does not count against it.
  const bare = values.filter((word) => parsed[word]!.unit === '' && parsed[word]!.point !== 0);
  const isShared = notation === 'unit' || vocabulary.count(bare) <= (1 - SHARED) * vocabulary.count(values);
  return isShared ? { ...found, notation: 'unit' } : undefined;
}

function surveyScaled(vocabulary: ColumnWords, { known, mark, notation }: NotationHints): NumberSurvey | undefined {
  const all = readWords(vocabulary, parseScaled, known);
  if (!all) return undefined;
  const found = withOneUnit(vocabulary, all, mark);
  const scaled = found.readings.values.map((word) => all.parsed[word]!).filter(({ scale }) => scale);
  const isScaled = notation === 'scaled' || (scaled.length > 0 && meansThousands(scaled, found.unit));
  return isScaled ? { ...found, notation: 'scaled' } : undefined;
}

/** Alone, `300 K` is a temperature, `5m` a length and `34B` a size. */
function meansThousands(numbers: readonly ScaledNumber[], unit: string): boolean {
  const scales = new Set(numbers.map(({ scale }) => scale!.toLowerCase()));
  if (/\p{Sc}|^(Rs|Rp|RM|[A-Z]{3}\b)/u.test(unit) || [...scales].some((scale) => scale.length > 1)) return true;
  if (scales.size === 1) return numbers.every(({ scale, spaced }) => !spaced && /[kKM]/.test(scale!));
  // 100m beside 5k is a race.
  const lowerM = numbers.filter(({ scale }) => scale === 'm');
  return lowerM.length === 0 || lowerM.some(({ point, comma }) => (point || comma) < 1e8);
}

function surveyTimes(vocabulary: ColumnWords, hints: NotationHints): NumberSurvey | undefined {
  const all = readWords(vocabulary, parseTime, hints.known);
  if (!all) return undefined;
  const times = all.values.map((word) => all.parsed[word]!);
  if (times.every(({ form }) => form === 'doubtful')) return undefined;
  const notation = areTimesOfDay(vocabulary, all) ? 'clock' : 'duration';
  const valueOf = (time: WrittenTime) => (notation === 'clock' ? time.hours : time.seconds);
  const readings = keepValues(all, (time) => !Number.isNaN(valueOf(time)));
  const parsed = all.parsed.map((time) => time && { point: valueOf(time), comma: valueOf(time), unit: '' });
  const forms = new Set(times.map(({ form }) => form));
  const time_parts = forms.has('two') ? 2 : forms.has('three') ? 3 : undefined;
  return { kind: 'numeric', readings: { ...readings, parsed }, unit: '', notation, times: { time_parts } };
}

/** A column that held times in training. A bare number among them is already in their unit. */
function surveyNewTimes(vocabulary: ColumnWords, hints: NotationHints): NumberSurvey | undefined {
  const bareNumber = (word: string) => (parseNumber(word)?.unit === '' ? parseNumber(word) : undefined);
  const all = readWords(vocabulary, (word) => parseTime(word) ?? bareNumber(word), hints.known);
  if (!all) return undefined;
  const times = all.values.map((word) => all.parsed[word]!).filter((cell) => 'form' in cell);
  const notation = hints.notation === 'clock' ? 'clock' : 'duration';
  const factors = timeFactorsOf(times, hints.precedent!, hints.trained, hints.timeFactors);
  const parsed = all.parsed.map((cell) => {
    if (!cell) return undefined;
    const value = 'form' in cell ? valueOfTime(cell, notation, factors) : valueUnder(cell, markShownBy(cell) ?? '.');
    return { point: value, comma: value, unit: '' };
  });
  return { kind: 'numeric', readings: { ...all, parsed }, unit: '', notation, times: { time_factors: factors } };
}

/** Times that never reach noon are more likely lengths, and so is `58:12` beside `1:02:33`. */
function areTimesOfDay(vocabulary: ColumnWords, { values, parsed }: Readings<WrittenTime>): boolean {
  const where = (test: (time: WrittenTime) => boolean) =>
    vocabulary.count(values.filter((word) => test(parsed[word]!)));
  const [onlyClock, onlyLength] = [where(({ seconds }) => isNaN(seconds)), where(({ hours }) => isNaN(hours))];
  if (onlyClock + onlyLength > 0) return onlyClock > onlyLength;
  return (
    where(({ form }) => form === 'three') === 0 || where(({ form, hours }) => form === 'three' && hours >= NOON) > 0
  );
}
