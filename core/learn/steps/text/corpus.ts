// A column's texts as counts of numbered terms. A term is a run of symbols (words or characters), numbered as the pair
// of the run before its last symbol and that symbol, so that reading a text makes no strings. Every fold has the same
// levels, so a thread reads each text once; what is learned from the counts depends only on the rows being fitted.
import type { CodedColumn } from '../../../table/table';
import { memoised } from '../../../foundation/base/memoised';
import type { ApplyContext } from '../context';
import { PairNumbers } from '../pair-numbers';
import { ENGLISH_STOP_WORDS } from './stop-words';
import { findWords, RUNS_OF_SPACES, SPACES, stripAccents } from './tokens';

/** How text becomes terms. */
export interface Analysis {
  readonly analyzer: 'word' | 'char' | 'char_wb';
  readonly ngram_range: readonly [number, number];
  readonly lowercase: boolean;
  readonly strip_accents: 'ascii' | 'unicode' | null;
  readonly stop_words: 'english' | readonly string[] | null;
  readonly token_pattern: string;
}

const NO_RUN = -1;
/** Texts that share one setting-up of the time limit, and whose words are held at once. */
const TEXTS_AT_ONCE = 2048;
/** Corpora kept for one column. A search over ways of reading it would otherwise pile up one for each. */
const MOST_REMEMBERED = 4;

const corporaOf = memoised((_levels: readonly string[]) => new Map<string, Corpus>());

/** Has read at least the texts that the column's rows hold. */
export function corpusOf({ codes, levels }: CodedColumn, analysis: Analysis, context: ApplyContext): Corpus {
  const known = corporaOf(levels);
  const key = JSON.stringify(analysis);
  if (!known.has(key)) {
    if (known.size === MOST_REMEMBERED) known.clear();
    known.set(key, new Corpus(levels.length, analysis));
  }
  return known.get(key)!.read(codes, levels, context);
}

export class Corpus {
  /** Pairs of a term and how often it occurs. Those of the level with code c run from `starts[c]` to `ends[c]`. */
  entries = new Int32Array(1024);
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  private filled = 0;
  private readonly runs = new PairNumbers();
  private readonly texts: string[] = [];
  /** Where each term was last entered. */
  private lastEntry = new Int32Array(1024).fill(-1);
  private readonly words: string[] = [];
  private readonly wordNumbers = new Map<string, number>();
  private readonly stopWords: ReadonlySet<string>;

  constructor(
    levels: number,
    private readonly analysis: Analysis,
  ) {
    this.starts = new Int32Array(levels).fill(-1);
    this.ends = new Int32Array(levels);
    const stop = analysis.stop_words;
    this.stopWords = new Set(stop === 'english' ? ENGLISH_STOP_WORDS.trim().split(/\s/) : stop);
  }

  /** Every term's number is below this. */
  get size(): number {
    return this.runs.size;
  }

  textOf(term: number): string {
    const { texts, words } = this;
    const { pairs } = this.runs;
    const isWords = this.analysis.analyzer === 'word';
    for (let run = texts.length; run <= term; run++) {
      const [before, symbol] = [pairs[2 * run], pairs[2 * run + 1]];
      const last = isWords ? words[symbol] : String.fromCodePoint(symbol);
      texts.push(before === NO_RUN ? last : texts[before] + (isWords ? ' ' : '') + last);
    }
    return texts[term];
  }

  read(codes: Int32Array, levels: readonly string[], { timeLimit }: ApplyContext): this {
    const { analyzer, token_pattern } = this.analysis;
    const unread = [...new Set(codes.filter((code) => code >= 0 && this.starts[code] < 0))];
    for (let from = 0; from < unread.length; from += TEXTS_AT_ONCE) {
      const batch = unread.slice(from, from + TEXTS_AT_ONCE);
      const texts = batch.map((code) => this.clean(levels[code]));
      const words = analyzer === 'word' ? findWords(texts, token_pattern, timeLimit) : [];
      batch.forEach((code, at) => {
        const start = (this.starts[code] = this.filled);
        if (analyzer === 'word') this.addRuns(this.numberWords(words[at]), start);
        else if (analyzer === 'char') this.addRuns(codePoints(texts[at].replace(RUNS_OF_SPACES, ' ')), start);
        else for (const word of texts[at].split(SPACES)) if (word) this.addRuns(codePoints(` ${word} `), start);
        this.ends[code] = this.filled;
      });
    }
    return this;
  }

  private clean(text: string): string {
    const { lowercase, strip_accents } = this.analysis;
    const cased = lowercase ? text.toLowerCase() : text;
    return strip_accents ? stripAccents(cased, strip_accents) : cased;
  }

  private numberWords(found: readonly string[]): number[] {
    const numbers: number[] = [];
    for (const word of found) {
      if (this.stopWords.has(word)) continue;
      let number = this.wordNumbers.get(word);
      if (number === undefined) this.wordNumbers.set(word, (number = this.words.push(word) - 1));
      numbers.push(number);
    }
    return numbers;
  }

  private addRuns(symbols: readonly number[], start: number): void {
    const { analyzer, ngram_range } = this.analysis;
    // A padded word that is shorter than any term counts once, whole.
    const least = analyzer === 'char_wb' ? Math.min(ngram_range[0], symbols.length) : ngram_range[0];
    for (let first = 0; first + least <= symbols.length; first++) {
      const end = Math.min(symbols.length, first + ngram_range[1]);
      for (let next = first, run = NO_RUN; next < end; next++) {
        run = this.runs.add(run, symbols[next]);
        if (next - first + 1 >= least) this.enter(run, start);
      }
    }
  }

  private enter(term: number, start: number): void {
    if (term >= this.lastEntry.length) this.lastEntry = enlarged(this.lastEntry, 2 * term, -1);
    if (this.lastEntry[term] < start) {
      if (this.filled === this.entries.length) this.entries = enlarged(this.entries, 2 * this.filled, 0);
      this.lastEntry[term] = this.filled;
      this.entries[this.filled] = term;
      this.filled += 2;
    }
    this.entries[this.lastEntry[term] + 1]++;
  }
}

function enlarged(values: Int32Array, length: number, fill: number) {
  const larger = new Int32Array(length).fill(fill, values.length);
  larger.set(values);
  return larger;
}

function codePoints(text: string): number[] {
  const points: number[] = [];
  for (let at = 0; at < text.length; at++) {
    const point = text.codePointAt(at)!;
    if (point > 0xffff) at++;
    points.push(point);
  }
  return points;
}
