import { sharedArray } from '../../foundation/threads/shared';
import { cleanText } from '../cells/words';
import { linesWhere } from '../notes';
import type { RawColumn } from './raw-column';

function countInto(counts: Int32Array, codes: Int32Array, rows: number): void {
  for (let row = 0; row < rows; row++) counts[codes[row]]++;
}

/** The different words of a raw column, cleaned and counted. */
export class ColumnWords {
  /** By word number. */
  readonly texts: string[];
  readonly counts: Int32Array;
  /** Words that cleaning changed, so that two of them may now be the same. */
  readonly cleaned = new Set<number>();
  /** The numbers of the words that occur and do not mean "missing". */
  readonly words: number[] = [];
  /** How many cells hold one of `words`. */
  cells = 0;
  /** The words that are `NA` and mean "missing". */
  readonly na: number[] = [];

  constructor(
    readonly raw: RawColumn,
    /** The line of each row. */
    readonly lines: Int32Array,
    missing: ReadonlySet<string>,
  ) {
    const { dictionary, codes } = raw;
    const counts = new Int32Array(dictionary.size + 1);
    if (codes) countInto(counts, codes, lines.length);
    this.counts = counts.subarray(1);
    this.texts = dictionary.texts();
    const longestMissing = Math.max(0, ...[...missing].map((word) => word.length));
    for (let word = 0; word < dictionary.size; word++) {
      const written = this.texts[word];
      const text = (this.texts[word] = cleanText(written));
      if (text !== written) this.cleaned.add(word);
      if (this.counts[word] === 0) continue;
      if (text.length > longestMissing || !missing.has(text)) this.include(word);
      else if (text === 'NA') this.na.push(word);
    }
  }

  include(word: number): void {
    this.words.push(word);
    this.cells += this.counts[word];
  }

  count(words: readonly number[]): number {
    return words.reduce((sum, word) => sum + this.counts[word], 0);
  }

  /** The first lines on which any of `words` stands. */
  linesOf(words: readonly number[]): number[] {
    const { codes } = this.raw;
    const wanted = new Uint8Array(this.texts.length + 1);
    for (const word of words) wanted[word + 1] = 1;
    return codes ? linesWhere(this.lines, (row) => wanted[codes[row]] === 1) : [];
  }

  /** Each row's value: the number parsed at once, or else the value of its word, if that is one of `words`. */
  valuesFrom(words: readonly number[], valueOf: (word: number) => number): Float64Array {
    const { codes } = this.raw;
    const rows = this.lines.length;
    const values = this.raw.values?.subarray(0, rows) ?? sharedArray(Float64Array, rows).fill(NaN);
    if (!codes) return values;
    const byWord = new Float64Array(this.texts.length).fill(NaN);
    for (const word of words) byWord[word] = valueOf(word);
    for (let row = 0; row < rows; row++) if (codes[row] > 0) values[row] = byWord[codes[row] - 1];
    return values;
  }
}
