// The guided defaults' choices about how a table is read, which come before all their others.
import { existsSync } from 'node:fs';
import type { Task } from '../../foundation/base/params';
import { countOf, joinWords, quote, quoteList } from '../../foundation/base/text';
import { sum } from '../../foundation/numeric/summary';
import { stepOfType } from '../../learn/steps/registry';
import { readTable } from '../../table/read';
import type { ColumnFormat, Notation, SourceTable } from '../../table/source';
import { asCoded, countLevels, findColumn, type CodedColumn, type ColumnType } from '../../table/table';
import { lookalikesOf, mergeSpellings, POOLED_LABEL, usualSpellings } from '../../table/typing/spellings';
import type { LoadOptions } from '../dataset/dataset';
import { inferTask } from '../dataset/target';
import { findTaskConflicts } from '../pipeline/conflicts';
import type { DataSpec, Pipeline, PipelineSource } from '../pipeline/pipeline';
import { readOwnTable } from '../pipeline/own-table';
import { pathFrom } from '../pipeline/source';
import { guessTask } from './targets';

export interface Reading {
  /** The pipeline with these choices made. */
  readonly base: Pipeline;
  /** The keys of `data` to write. */
  readonly data: {
    task?: Task;
    sheet?: string;
    interpret?: boolean;
    merge_spellings?: string[];
    pool_classes?: number;
    types?: Record<string, ColumnType>;
  };
  readonly reasons: readonly [setting: string, reasons: string[]][];
}

/**
 * Rare classes are strays, which the survey filters out, while they are this few and hold this share of the rows. Past
 * either, they are part of what is to be predicted, and are pooled.
 */
const MOST_STRAY_CLASSES = 5;
export const MOST_STRAY_ROWS = 0.1;
/** With more of its rows in rare classes, a target names rows and does not class them. */
const MOST_POOLED_ROWS = 0.8;
/** Yes and no, male and female, true and false: the codes of one letter whose case means nothing. */
const LETTER_PAIRS = ['yn', 'mf', 'tf'];

/** `least` is the fewest rows that a class needs. */
export async function settleReading(
  base: Pipeline,
  source: Pick<PipelineSource, 'path'>,
  options: LoadOptions,
  least: number,
): Promise<Reading> {
  const path = pathFrom(source, base.data.path);
  // Loading the dataset says best what is wrong with a path or a name.
  if (!existsSync(path)) return { base, data: {}, reasons: [] };
  const file = await readOwnTable(base, (own) =>
    (options.readTable ?? readTable)(path, { ...own, signal: options.signal }),
  );
  const target = findColumn(file.table, base.data.target);
  if (!target) return { base, data: {}, reasons: [] };

  const data: Reading['data'] = {};
  const reasons: [string, string[]][] = [];
  const { format } = file;
  if (format.kind && (format.other_sheets || base.data.sheet !== undefined)) data.sheet = format.sheet;

  const interpreted = (format.columns ?? []).flatMap(describeInterpretation);
  if (interpreted.length > 0) {
    data.interpret = true;
    reasons.push(['data.interpret', [`Reads ${joinWords(abridged(interpreted))}.`]]);
  }

  // The file's own steps were not written for an index.
  const index = base.steps.length === 0 && format.kind ? (format.index ?? []) : [];
  const indexTypes = index.map((name) => [name, findColumn(file.table, name)!.type] as const);
  const periods = (format.columns ?? []).flatMap(({ name, notation }) => (notation === 'period' ? [name] : []));
  const dated = periods.filter((name) => name !== target.name);
  const periodTypes = periods.map((name) => [name, dated.includes(name) ? 'date' : 'categorical'] as const);
  const types = [...new Map([...periodTypes, ...base.data.types, ...indexTypes])];
  if (index.length + periods.length > 0) {
    data.types = Object.fromEntries(types);
    const whyIndex = index.length ? [`Takes the table’s index, ${quoteList(index)}, as it does any column.`] : [];
    const whyDates = dated.length ? [`Reads each period in ${quoteList(dated)} as its first day.`] : [];
    reasons.push(['data.types', [...whyIndex, ...whyDates]]);
  }

  const misspelt = base.data.merge_spellings ? [] : misspeltColumns(file, base.data);
  if (misspelt.length > 0) {
    data.merge_spellings = misspelt.map(({ name }) => name);
    const example = lookalikesOf(misspelt[0])[0].map((code) => misspelt[0].levels[code]);
    reasons.push(['data.merge_spellings', [`Counts spellings such as ${quoteList(example, 3)} as one label.`]]);
  }

  if (base.data.task === undefined && guessTask(target) !== inferTask(target) && !needsClasses(base)) {
    data.task = 'regression';
    reasons.push(['data.task', ['The target is a count, so being one off is better than being five off.']]);
  }

  const task = base.data.task ?? data.task ?? (periods.includes(target.name) ? 'classification' : inferTask(target));
  if (task === 'classification' && target.type !== 'date' && base.data.pool_classes === undefined) {
    const written = asCoded(target);
    const counts = countLevels(misspelt.includes(written) ? mergeSpellings(written, usualSpellings(written)) : written);
    const rows = sum(counts);
    const rare = counts.filter((count) => count < least);
    const pooled = sum(rare);
    const areMany = rare.length > MOST_STRAY_CLASSES || pooled > MOST_STRAY_ROWS * rows;
    if (areMany && rare.length > 1 && pooled >= least && pooled <= MOST_POOLED_ROWS * rows) {
      data.pool_classes = least;
      const reason = `${countOf(rare.length, 'class', 'classes')} have fewer rows than this, too few to both learn from and test on, so their ${countOf(pooled, 'row')} become the class ${quote(POOLED_LABEL)}.`;
      reasons.push(['data.pool_classes', [reason]]);
    }
  }
  // Classes such as "3 stars" keep their words, which they do once the task is known.
  const hasWords = format.columns?.some(({ name, notation }) => name === target.name && notation);
  return { base: { ...base, data: { ...base.data, ...data, types, ...(hasWords && { task }) } }, data, reasons };
}

function needsClasses(pipeline: Pipeline): boolean {
  return (
    pipeline.data.pool_classes !== undefined ||
    pipeline.steps.some(({ type }) => stepOfType(type).kind === 'sampler') ||
    [...findTaskConflicts(pipeline, 'regression', [])].length > 0
  );
}

const MEANINGS: Record<Exclude<Notation, 'period'>, string> = {
  unit: 'numbers',
  scaled: 'numbers',
  clock: 'hours since midnight',
  duration: 'seconds',
  compact: 'dates',
  epoch: 'dates',
};

function describeInterpretation(format: ColumnFormat): string[] {
  const { name, notation, local_time, na_label, not_numbers, declared } = format;
  if (declared) return [`${quote(name)} as ${declared}`];
  if (not_numbers) return [`${quote(name)} as labels`];
  if (na_label) return [`"NA" in ${quote(name)} as a label`];
  if (local_time) return [`${quote(name)} with its hours as written`];
  return notation && notation !== 'period' ? [`${quote(name)} as ${MEANINGS[notation]}`] : [];
}

function abridged(phrases: string[], most = 4): string[] {
  return phrases.length > most
    ? [...phrases.slice(0, most - 1), countOf(phrases.length - most + 1, 'more column')]
    : phrases;
}

/** Leaves alone a column of which the pipeline already names a label. */
function misspeltColumns({ table }: SourceTable, { filter, drop, id, positive, target }: DataSpec): CodedColumn[] {
  const spared = new Set([...filter.map(({ column }) => column), ...drop, id, positive !== undefined && target]);
  return table.columns.filter((column): column is CodedColumn => {
    if (column.type !== 'categorical' || spared.has(column.name)) return false;
    const groups = lookalikesOf(column).map((group) => group.map((code) => column.levels[code]));
    return groups.length > 0 && groups.every((spellings) => isOneWord(spellings, column.levels));
  });
}

/** Letter case is meant in a genotype (`AA`, `Aa`), a grade or a code of one letter, and in a key such as `xK3f`. */
function isOneWord(spellings: readonly string[], levels: readonly string[]): boolean {
  const word = spellings[0].toLowerCase();
  if (/^[a-z]$/.test(word))
    return LETTER_PAIRS.some((pair) => levels.every((level) => level.length > 1 || pair.includes(level.toLowerCase())));
  if (/^(?:([a-z])\1)+$/.test(word)) return false;
  const isOddlyCased = (spelling: string) => /\p{Ll}\p{Lu}/u.test(spelling);
  return spellings.filter(isOddlyCased).length < 2;
}
