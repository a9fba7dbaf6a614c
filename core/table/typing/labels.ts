import { countOf, quote } from '../../foundation/base/text';
import { labelMeaning } from '../cells/label-meaning';
import { isPlainNumber, markShownBy, parseNumber, valueUnder } from '../cells/numbers';
import { isPlaceholder, parseBoolean } from '../cells/words';
import { describeLines, linesWhere, warning } from '../notes';
import type { ColumnFormat, DecimalMark, ReadNote } from '../source';
import { countLevels, MISSING_CODE, type CodedColumn } from '../table';
import { lookalikesOf } from './spellings';
import type { ColumnWords } from './vocabulary';

type LabelStyle = ColumnFormat['labels'];

/** With more other words than this, `true` and `false` are labels among others, and keep their spelling. */
const NON_BOOLEAN_SHARE = 0.05;
const LOOKALIKES_IN_MESSAGE = 3;

/** How to spell the labels. Only a column that was asked to be categorical can be one of numbers. */
export function labelStyle(vocabulary: ColumnWords, toldCategorical: boolean): LabelStyle {
  const { words, texts } = vocabulary;
  const booleans = words.filter((word) => parseBoolean(texts[word]) !== undefined);
  if (booleans.length > 0) {
    const placeholders = words.filter((word) => isPlaceholder(texts[word]));
    const others = vocabulary.cells - vocabulary.count(booleans) - vocabulary.count(placeholders);
    return others <= NON_BOOLEAN_SHARE * vocabulary.cells ? 'booleans' : 'verbatim';
  }
  const isNumber = (word: number) => parseNumber(texts[word])?.unit === '';
  if (toldCategorical && words.length > 0 && words.filter(isNumber).length >= words.length / 2) return 'numbers';
  return words.some((word) => isPlainNumber(texts[word])) ? 'verbatim' : undefined;
}

/** The function that gives each label its one spelling. `lenient` takes yes, no, 1 and 0 for booleans too. */
export function respeller(style: LabelStyle, mark: DecimalMark, lenient: boolean): (label: string) => string {
  if (style === 'numbers') return (label) => shortestNumber(label, mark);
  if (style !== 'booleans') return (label) => label;
  return (label) => {
    const truth = parseBoolean(label, lenient);
    return truth === undefined ? label : truth ? 'True' : 'False';
  };
}

/**
 * The training label for each of `labels` that is new only in its spelling: `007` for `7`, or `yes` for `TRUE`. Beside a
 * label that training knew, another word for true or false is a label of its own, as a stray one was in training.
 */
export function trainedSpellings(labels: readonly string[], trained: readonly string[]): Map<string, string> {
  const known = new Set(trained);
  const unseen = labels.filter((label) => !known.has(label));
  if (unseen.length === 0 || known.size === 0) return new Map();
  const byMeaning = new Map<string | undefined, string | undefined>();
  for (const level of trained) {
    const meaning = labelMeaning(level);
    byMeaning.set(meaning, byMeaning.has(meaning) ? undefined : level);
  }
  const isWord = (label: string) => !/\d/.test(label);
  // The F of F and M, or the N of a compass, is no answer to a question.
  const takesWords = unseen.length === labels.length && known.size === 2 && byMeaning.has('0') && byMeaning.has('1');
  return new Map(
    unseen.flatMap((label) => {
      const level = byMeaning.get(labelMeaning(label));
      return level !== undefined && (takesWords || !(isWord(label) || isWord(level))) ? [[label, level]] : [];
    }),
  );
}

function shortestNumber(label: string, mark: DecimalMark): string {
  const number = parseNumber(label);
  // Codes such as 007 and 12E3 are not quantities, and a double would round a long ID.
  if (!number || number.unit || /^[-+]?0\d|^\d+e\d+$|^\(/i.test(label)) return label;
  if (/^-?\d{16,}([.,]0*)?$/.test(label)) return label.replace(/[.,]0*$/, '');
  return String(valueUnder(number, markShownBy(number) ?? mark));
}

/** Words that hardly repeat are names, IDs or prose, not categories. */
function isFreeText(distinct: number, cells: number): boolean {
  return (distinct > 50 && distinct > cells / 2) || (distinct >= 20 && distinct >= 0.9 * cells);
}

/** Numbers the labels in sorted order. The raw column's codes are rewritten in place, so this comes last. */
export function buildLabels(
  name: string,
  vocabulary: ColumnWords,
  told: CodedColumn['type'] | undefined,
  respell: (label: string) => string,
): CodedColumn {
  const { raw, texts, words, cleaned, lines } = vocabulary;
  const { dictionary } = raw;
  // A respelt word joins the dictionary under its new spelling, where it meets any others like it.
  const labels = texts.slice();
  const labelOf = words.map((word) => {
    const label = respell(texts[word]);
    if (label === texts[word] && !cleaned.has(word)) return word;
    const respelt = dictionary.addText(label);
    labels[respelt] = label;
    return respelt;
  });
  const used = new Uint8Array(dictionary.size);
  const sorted = new Int32Array(labelOf.filter((label) => used[label] === 0 && (used[label] = 1)));
  dictionary.sort(sorted);
  if (sorted.every((label) => isPlainNumber(labels[label]))) sortNumerically(sorted, labels);

  const codeOfLabel = new Int32Array(dictionary.size);
  sorted.forEach((label, code) => (codeOfLabel[label] = code));
  const codeOf = new Int32Array(texts.length + 1).fill(MISSING_CODE);
  words.forEach((word, at) => (codeOf[word + 1] = codeOfLabel[labelOf[at]]));
  const codes = raw.wordCodes().subarray(0, lines.length);
  for (let row = 0; row < codes.length; row++) codes[row] = codeOf[codes[row]];

  const type = told ?? (isFreeText(sorted.length, vocabulary.cells) ? 'text' : 'categorical');
  const levels = new Array<string>(sorted.length);
  for (let code = 0; code < levels.length; code++) levels[code] = labels[sorted[code]];
  return { name, type, codes, levels };
}

/** The order of `sortLabels`, with each label parsed once. Ties keep their order by code point. */
function sortNumerically(sorted: Int32Array, labels: readonly string[]): void {
  const values = new Float64Array(labels.length);
  for (const label of sorted) values[label] = Number(labels[label]);
  sorted.set(Array.from(sorted).sort((a, b) => values[a] - values[b]));
}

/** Labels that differ only by letter case, width or a final full stop. They stay apart: `aa` and `Aa` can be meant. */
export function noteLookalikes(column: CodedColumn, lines: Int32Array): ReadNote | undefined {
  const { name, levels, codes } = column;
  const pairs = lookalikesOf(column).flatMap(([usual, ...rarer]) => rarer.map((rare) => ({ usual, rare })));
  if (pairs.length === 0) return undefined;

  const counts = countLevels(column);
  const shown = pairs
    .slice(0, LOOKALIKES_IN_MESSAGE)
    .map((pair) => ({ ...pair, at: linesWhere(lines, (row) => codes[row] === pair.rare) }));
  const phrases = shown.map(
    ({ usual, rare, at }) =>
      `${quote(levels[rare])} (${describeLines(at, counts[rare])}) beside ${quote(levels[usual])}`,
  );
  if (pairs.length > shown.length) phrases.push(`and ${countOf(pairs.length - shown.length, 'more such pair')}`);
  const byCase = pairs.every(({ usual, rare }) => levels[usual].toLowerCase() === levels[rare].toLowerCase());
  const rare = new Set(pairs.map((pair) => pair.rare));
  return warning(
    'similar-labels',
    `Column ${quote(name)} has labels that differ only by letter case${byCase ? '' : ' or punctuation'}: ${phrases.join('; ')}. They count as different labels, so list the column in data.merge_spellings if they mean the same.`,
    { column: name, lines: linesWhere(lines, (row) => rare.has(codes[row])) },
  );
}
