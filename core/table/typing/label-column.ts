import { quote } from '../../foundation/base/text';
import { parseBoolean } from '../cells/words';
import { info } from '../notes';
import type { ColumnFormat, DecimalMark, ReadOptions } from '../source';
import { countLevels, type CodedColumn } from '../table';
import { CellTally, forgoneNote, mixedNote, respeltNote } from './column-notes';
import { addSpellings, note, type History } from './history';
import { buildLabels, labelStyle, noteLookalikes, respeller, trainedSpellings } from './labels';
import { isNaACode, mergeSpellings, poolLabels, usualSpellings } from './spellings';
import type { LabelSurvey } from './survey';
import type { ColumnWords } from './vocabulary';

/** What the settings and the file's other columns tell about a column of labels. */
interface FileFacts {
  readonly options: ReadOptions;
  readonly mark: DecimalMark;
  /** The file has `NA` for gaps among its numbers or dates. */
  readonly naMarksGaps: boolean;
  /** What `data.missing` lists for this column. */
  readonly ownMissing: ColumnFormat['missing'];
}

/** Gives a column's labels their spelling, and records in its history what was done. */
export function buildLabelColumn(
  history: History,
  vocabulary: ColumnWords,
  { spoilers, forgone, falseNumbers }: LabelSurvey,
  file: FileFacts,
): CodedColumn {
  const { name } = history.format;
  const told = file.options.types?.get(name) as CodedColumn['type'] | undefined;
  if (spoilers) note(history, mixedNote(name, spoilers.of, new CellTally().add(vocabulary, spoilers.words)));
  if (forgone) note(history, forgoneNote(name, forgone.kind, vocabulary.texts[forgone.readings.values[0]]));
  const na_label = keepNa(history, vocabulary, file);
  const inherited = history.precedent?.labels;
  const style =
    told === 'text'
      ? undefined
      : (inherited ?? history.format.labels ?? labelStyle(vocabulary, told === 'categorical'));
  history.format = { name, labels: style, na_label, not_numbers: falseNumbers, respelt: history.format.respelt };
  // In a column that has true and false, a stray 1 or "no" is a label of its own, as it was in training.
  const lenient =
    inherited === 'booleans' && !vocabulary.words.some((word) => parseBoolean(vocabulary.texts[word]) !== undefined);
  const respell = spellAsTrained(history, vocabulary, respeller(style, file.mark, lenient));
  const column = regroup(history, file.options, buildLabels(name, vocabulary, told, respell));
  const lookalikes = column.type === 'categorical' && noteLookalikes(column, vocabulary.lines);
  if (lookalikes && !history.notes.has(lookalikes.code)) note(history, lookalikes);
  return column;
}

/** `respell`, and then the spelling that a label had in training. */
function spellAsTrained(history: History, { words, texts }: ColumnWords, respell: (label: string) => string) {
  const levels = history.trained?.levels ?? [];
  if (levels.length === 0) return respell;
  const written = words.map((word) => texts[word]);
  const spellings = trainedSpellings(written.map(respell), levels);
  const spell = (label: string) => spellings.get(respell(label)) ?? respell(label);
  const changed = written.filter(
    (label) => spell(label).toLowerCase() !== label.toLowerCase() || spellings.has(respell(label)),
  );
  addSpellings(history, changed, (label) => [label, spell(label)]);
  const example = changed.find((label) => spellings.has(respell(label)));
  if (example !== undefined) note(history, respeltNote(history.format.name, example, spell(example)));
  return spell;
}

/** Takes `NA` back among the labels, if it is one. */
function keepNa(history: History, vocabulary: ColumnWords, file: FileFacts): true | undefined {
  const { like, literal, csv } = file.options;
  const { name } = history.format;
  const isListed = csv?.missing?.includes('NA') || file.ownMissing?.includes('NA');
  const isLabel = like
    ? history.precedent?.na_label
    : !literal && vocabulary.na.length > 0 && isNaACode(vocabulary, file.naMarksGaps);
  if (!isLabel || isListed) return undefined;
  for (const word of vocabulary.na) vocabulary.include(word);
  const message = `In column ${quote(name)}, "NA" stands among codes like it, so it is a label; if it marks a gap, list it in data.missing.`;
  if (!like) note(history, info('na-label', message, { column: name }));
  return true;
}

/** Merges spellings and pools rare labels, as asked or as in training. */
function regroup(history: History, options: ReadOptions, written: CodedColumn): CodedColumn {
  const { mergeSpellings: merging, pool } = options;
  const { precedent } = history;
  const spellings = merging?.includes(written.name) ? usualSpellings(written) : precedent?.spellings;
  const merged = spellings ? mergeSpellings(written, spellings) : written;
  const counts = pool?.column === written.name && countLevels(merged);
  const unpooled = counts ? merged.levels.filter((_, code) => counts[code] >= pool.under) : precedent?.unpooled;
  history.format = { ...history.format, spellings, unpooled };
  return unpooled ? poolLabels(merged, unpooled) : merged;
}
