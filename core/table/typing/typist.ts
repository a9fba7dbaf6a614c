import { InputError } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { isAmbiguous, isPlainNumber, valueUnder, type WrittenNumber } from '../cells/numbers';
import { impliesPoint } from '../csv/delimiter';
import { info, warning } from '../notes';
import type {
  ColumnFormat,
  DateOrder,
  DecimalMark,
  ReadNote,
  ReadOptions,
  TableFormat,
  TrainedColumn,
} from '../source';
import { formatDate, type Column, type NumberColumn } from '../table';
import {
  ambiguityNote,
  CellTally,
  changedUnitNote,
  falseNumbersNote,
  percentNote,
  timesForNumbersNote,
  notationNote,
  placeholderNote,
  strayNote,
  unitNote,
} from './column-notes';
import { correctDates } from './date-corrections';
import { addSpellings, note, type History } from './history';
import { buildLabelColumn } from './label-column';
import type { NumberSurvey } from './notations';
import { convertNumberedDates } from './numbered-dates';
import { bringToOneScale } from './percentages';
import type { RawColumn } from './raw-column';
import type { Readings } from './readings';
import { joinSharedCauses } from './shared-causes';
import { surveyColumn, type DateSurvey, type ColumnSurvey } from './survey';
import { markNearerTraining } from './trained-range';
import { ColumnWords } from './vocabulary';

/** A column whose own cells have been looked at. */
export interface Surveyed {
  readonly name: string;
  readonly vocabulary: ColumnWords;
  readonly survey: ColumnSurvey;
}

/**
 * Turns raw columns into typed ones. What a column leaves open is settled by the file's other columns, then by the
 * training file, and last by a guess that is reported. It remembers, so that the batches of a stream agree.
 */
export class Typist {
  private readonly missing: ReadonlySet<string>;
  private readonly histories = new Map<string, History>();
  private readonly precedents: ReadonlyMap<string, ColumnFormat>;
  private readonly trained: ReadonlyMap<string, TrainedColumn>;
  private readonly marks = new Set<DecimalMark>();
  private readonly orders = new Set<DateOrder>();
  private guessedMark: DecimalMark | undefined;
  private naMarksGaps = false;
  /** A file whose cells have types is taken for one with commas, where the separator is a clue. */
  private readonly delimiter: string;

  constructor(
    private readonly file: string,
    private readonly layout: Pick<TableFormat, 'delimiter' | 'missing'> & {
      readonly percentColumns?: ReadonlySet<string>;
    },
    private readonly options: ReadOptions,
  ) {
    this.missing = new Set(layout.missing);
    this.delimiter = layout.delimiter ?? ',';
    this.precedents = new Map(options.like?.format.columns?.map((format) => [format.name, format]));
    this.trained = new Map(options.like?.columns?.map((column) => [column.name, column]));
  }

  /** Survey every column before building any. Returns nothing if the column must be collected again, as words. */
  survey(name: string, raw: RawColumn, lines: Int32Array): Surveyed | undefined {
    const { types, csv = {}, asLabels = [], literal = false, like, uncorrected } = this.options;
    // Which cells had the sign is lost once they are parsed, and they may need another scale than the rest.
    const hasBothScales = raw.unit === '%' && raw.withUnit < raw.parsed;
    if (hasBothScales && (like || this.layout.percentColumns?.has(name))) return undefined;
    const own = this.missingIn(name);
    const vocabulary = new ColumnWords(raw, lines, own ? new Set([...this.missing, ...own.map(String)]) : this.missing);
    const survey = surveyColumn(vocabulary, {
      name,
      type: types?.get(name),
      csv,
      staysLabels: asLabels === true || asLabels.includes(name),
      periodsAsLabels: Boolean(this.options.periodsAsLabels),
      literal: literal || like !== undefined,
      doubtsNumbers: !like && !types?.has(name) && !uncorrected?.includes(name),
      isCommaSeparated: this.delimiter === ',',
      precedent: this.precedents.get(name),
      trained: this.trained.get(name),
      timeFactors: this.histories.get(name)?.format.time_factors,
    });
    if (survey && survey.kind !== 'labels') this.naMarksGaps ||= raw.sawNa || vocabulary.na.length > 0;
    if (survey?.kind === 'numeric' && survey.mark) this.marks.add(survey.mark);
    if (survey?.kind === 'date' && survey.orders.length === 1 && dependsOnOrder(survey))
      this.orders.add(survey.orders[0]);
    return survey && { name, vocabulary, survey };
  }

  build({ name, vocabulary, survey }: Surveyed): Column {
    const history = this.historyOf(name);
    if (survey.kind !== 'date' && survey.falseNumbers)
      note(history, falseNumbersNote(name, survey.falseNumbers, vocabulary, survey.kind === 'labels'));
    if (survey.kind === 'labels') {
      const { options, naMarksGaps } = this;
      const facts = { options, naMarksGaps, mark: this.fileMark() ?? '.', ownMissing: this.missingIn(name) };
      return buildLabelColumn(history, vocabulary, survey, facts);
    }
    this.noteStrays(history, survey.kind, vocabulary, survey.readings);
    const values =
      survey.kind === 'date'
        ? this.buildDates(history, vocabulary, survey)
        : this.buildNumbers(history, vocabulary, survey);
    const { types, literal, like } = this.options;
    const mayBeDates = survey.kind === 'numeric' && !history.format.decorated && !types?.has(name) && !literal && !like;
    if (!mayBeDates || !convertNumberedDates(name, values)) return { name, type: survey.kind, values };
    history.format = { ...history.format, notation: 'compact' };
    const example = formatDate(values.find((value) => !Number.isNaN(value))!);
    note(history, notationNote(history.format, example.replaceAll('-', ''), example));
    return { name, type: 'date', values };
  }

  notes(): ReadNote[] {
    const notes = [...this.histories.values()].flatMap((history) => [...history.notes.values()]);
    return joinSharedCauses(notes, (name) => this.histories.get(name)!.strays.words.toSorted().join('\n'));
  }

  format(): Pick<TableFormat, 'decimal' | 'date_order' | 'columns'> {
    const decimal = this.fileMark() ?? this.guessedMark ?? '.';
    const all = [...this.histories.values()].map(({ format }) => ({
      ...format,
      missing: this.missingIn(format.name),
      decimal: format.decimal === decimal ? undefined : format.decimal,
    }));
    const columns = all.map(withoutUndefined).filter((format) => Object.keys(format).length > 1);
    const date_order = all.find((format) => format.date_order)?.date_order;
    return withoutUndefined({ decimal, date_order, columns: columns.length > 0 ? columns : undefined });
  }

  private missingIn(name: string): ColumnFormat['missing'] {
    const { missing = {} } = this.options;
    return Object.hasOwn(missing, name) ? missing[name] : this.precedents.get(name)?.missing;
  }

  private historyOf(name: string): History {
    let history = this.histories.get(name);
    if (!history) {
      const tallies = { strays: new CellTally(), placeholders: new CellTally() };
      history = {
        ...tallies,
        notes: new Map(),
        precedent: this.precedents.get(name),
        trained: this.trained.get(name),
        format: { name },
        sawValue: false,
      };
      this.histories.set(name, history);
    }
    return history;
  }

  /** The training file's mark counts only if both files were saved with the same separator. */
  private fileMark(precedent?: ColumnFormat): DecimalMark | undefined {
    const { csv, like } = this.options;
    const inherited =
      like && like.format.delimiter === this.layout.delimiter ? (precedent?.decimal ?? like.format.decimal) : undefined;
    // A file of typed numbers has the point by default, which shows nothing.
    const isDefault = like?.format.kind && inherited === '.' && !precedent?.decorated;
    return csv?.decimal ?? sole(this.marks) ?? (isDefault ? undefined : inherited);
  }

  private buildNumbers(
    history: History,
    vocabulary: ColumnWords,
    { readings, mark: shown, unit, notation, times }: NumberSurvey,
  ): NumberColumn['values'] {
    const { raw, texts } = vocabulary;
    const { name } = history.format;
    const { values: words, parsed } = readings;
    const doubtful = words.filter((word) => isAmbiguous(parsed[word]!));
    let mark =
      shown ??
      raw.mark ??
      history.format.decimal ??
      (doubtful.length > 0 ? this.fileMark(history.precedent) : undefined);
    if (!mark && doubtful.length > 0) {
      const example = doubtful.find((word) => texts[word].includes(',')) ?? doubtful[0];
      const hasComma = texts[example].includes(',');
      const pointLikely = impliesPoint(this.delimiter);
      const usual = hasComma && !pointLikely ? ',' : '.';
      const numbers = doubtful.map((word) => parsed[word]!);
      const nearer = markNearerTraining(numbers, history.trained);
      mark = nearer ?? usual;
      this.guessedMark ??= mark;
      if (nearer ? nearer !== usual : hasComma || !pointLikely) {
        const meaning = String(valueUnder(parsed[example]!, mark));
        note(history, ambiguityNote(name, 'numeric', vocabulary, example, meaning));
      }
    }
    if (shown === ',' ? this.marks.size > 1 : !shown && mark === '.' && sole(this.marks) === ',') {
      const message = `Column ${quote(name)} was read with the decimal mark ${quote(mark!)}, unlike other columns; if that is wrong, set data.csv.decimal.`;
      note(history, warning('mixed-decimal', message, { column: name }));
    }

    const decorated = raw.decorated || words.some((word) => !isPlainNumber(texts[word], mark));
    const found = { ...(decorated && { decorated }), ...(unit && { unit }), ...(notation && { notation }) };
    history.format = { ...history.format, decimal: mark, ...found, ...times };
    const truths = words.filter((word) => !/\d/.test(texts[word]));
    addSpellings(history, truths, (word) => [texts[word], String(parsed[word]!.point)]);
    const values = vocabulary.valuesFrom(words, (word) => valueUnder(parsed[word]!, mark ?? '.'));
    this.blankCodes(name, values, mark);

    const wasTrained = this.options.like?.names.includes(name);
    const changed = wasTrained && changedUnitNote(name, unit, history.precedent?.unit);
    if (this.scalePercentages(history, vocabulary, parsed, values))
      note(history, percentNote(history.format, Boolean(wasTrained)));
    else if (changed) note(history, changed);
    else if (notation && notation !== 'unit') {
      const example = words.find((word) => /[:a-z]/i.test(texts[word])) ?? words[0];
      const meaning = Number(valueUnder(parsed[example]!, mark ?? '.').toPrecision(notation === 'clock' ? 4 : 12));
      const withUnit = `${meaning} ${notation === 'clock' ? 'hours' : 'seconds'}`;
      if (times && wasTrained && !times.time_factors)
        note(history, timesForNumbersNote(name, texts[example], withUnit));
      else if (!history.notes.has('notation'))
        note(history, notationNote(history.format, texts[example], String(meaning)));
    } else if (unit) {
      const bare = raw.parsed - raw.withUnit + vocabulary.count(words.filter((word) => !parsed[word]!.unit));
      note(history, unitNote(history.format, bare));
    }
    return values;
  }

  /** A code such as -999 is missing however it is written. */
  private blankCodes(name: string, values: Float64Array, mark: DecimalMark | undefined): void {
    for (const code of [...this.layout.missing, ...(this.missingIn(name) ?? [])]) {
      if (typeof code === 'string' && !isPlainNumber(code, mark)) continue;
      const value = Number(String(code).replace(',', '.'));
      for (let row = 0; row < values.length; row++) if (values[row] === value) values[row] = NaN;
    }
  }

  /** Brings percentages to the column's scale, in place. Says whether any were on the other. */
  private scalePercentages(
    history: History,
    { raw }: ColumnWords,
    parsed: Readings<WrittenNumber>['parsed'],
    values: Float64Array,
  ): boolean {
    const { like, uncorrected } = this.options;
    const { format } = history;
    const hasStored = Boolean(this.layout.percentColumns?.has(format.name)) && !uncorrected?.includes(format.name);
    if (!hasStored && !(like && format.unit === '%')) return false;
    const isSigned = (row: number) => (raw.codes?.[row] ? parsed[raw.codes[row] - 1]?.unit : raw.unit) === '%';
    const evidence = { isSigned, hasStored, isNewData: like !== undefined };
    const { percent, changed } = bringToOneScale(values, evidence, history);
    history.format = { ...format, percent };
    return changed;
  }

  private buildDates(history: History, vocabulary: ColumnWords, survey: DateSurvey): NumberColumn['values'] {
    const { values: words, parsed } = survey.readings;
    const { orders } = survey;
    const { name } = history.format;
    const hints = [
      history.format.date_order,
      sole(this.orders),
      history.precedent?.date_order,
      this.options.like?.format.date_order,
    ];
    let order =
      orders.length === 1
        ? orders[0]
        : hints.find((hint) => hint && words.every((word) => !Number.isNaN(parsed[word]![hint])));
    if (!order) {
      const example = words.find((word) => parsed[word]!.dmy !== parsed[word]!.mdy);
      const dotted = example !== undefined && parsed[example]!.dotted;
      order = dotted || !impliesPoint(this.delimiter) || this.fileMark() === ',' ? 'dmy' : 'mdy';
      if (example !== undefined && !dotted) {
        note(history, ambiguityNote(name, 'date', vocabulary, example, formatDate(parsed[example]![order])));
      }
    }
    if (dependsOnOrder(survey)) history.format = { ...history.format, date_order: order };

    const { like, literal, uncorrected } = this.options;
    const corrected = uncorrected?.includes(name)
      ? undefined
      : correctDates(vocabulary, survey.readings, order, history);
    history.format = { ...history.format, ...corrected?.format };
    for (const added of corrected?.notes ?? []) if (!history.notes.has(added.code)) note(history, added);
    const timeOf = corrected?.timeOf ?? ((word: number) => parsed[word]![order]);
    const zoned = words.find((word) => parsed[word]!.offset);
    const isLocal = zoned !== undefined && (like ? history.precedent?.local_time : !literal);
    const valueOf = (word: number) => timeOf(word) + (isLocal ? (parsed[word]!.offset ?? 0) : 0);
    if (survey.notation) history.format = { ...history.format, notation: survey.notation };
    if (isLocal) {
      history.format = { ...history.format, local_time: true };
      const message = `Column ${quote(name)} keeps each hour as it was written, so ${quote(vocabulary.texts[zoned])} is ${formatDate(valueOf(zoned))}.`;
      note(history, info('local-time', message, { column: name }));
    } else if (zoned !== undefined && !like) {
      const message = `Column ${quote(name)} was converted to UTC; to keep each hour as it was written, set data.interpret to true.`;
      note(history, info('uninterpreted', message, { column: name }));
    }
    return vocabulary.valuesFrom(words, valueOf);
  }

  private noteStrays(
    history: History,
    type: NumberColumn['type'],
    vocabulary: ColumnWords,
    readings: Readings<unknown>,
  ): void {
    const { strays, placeholders, format, precedent } = history;
    if (placeholders.add(vocabulary, readings.placeholders).count > 0)
      note(history, placeholderNote(format.name, placeholders));
    history.sawValue ||= readings.values.length + vocabulary.raw.parsed > 0;
    if (strays.add(vocabulary, readings.strays).count === 0) return;
    const isNeeded = format.name !== this.options.like?.target;
    if (isNeeded && !history.sawValue && strays.words.some((word) => !precedent?.strays?.includes(word))) {
      const [noun, key] = type === 'date' ? ['dates', 'date_order'] : ['numbers', 'decimal'];
      const fix = this.options.like ? `correct it, since it held ${noun} in training` : 'change its type in data.types';
      const reason = `Column ${quote(format.name)} should hold ${noun} but has only words such as ${quote(strays.words[0])}; ${fix}, or check data.csv.${key}.`;
      throw new InputError(reason, { file: this.file, line: strays.lines[0] });
    }
    history.format = { ...format, strays: strays.words };
    note(history, strayNote(format.name, type, strays));
  }
}

/** A date that starts with a four-digit year, or names its month, is the same under every order. */
function dependsOnOrder({ readings }: DateSurvey): boolean {
  return readings.values.some((word) => readings.parsed[word]!.dotted !== undefined);
}

function sole<T>(items: ReadonlySet<T>): T | undefined {
  return items.size === 1 ? [...items][0] : undefined;
}

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
