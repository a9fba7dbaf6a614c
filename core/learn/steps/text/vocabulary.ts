import { InputError } from '../../../foundation/base/errors';
import { compareByCodePoint, countOf, formatCount, quote } from '../../../foundation/base/text';
import type { CodedColumn } from '../../../table/table';
import { MOST_TERMS } from '../outputs';
import type { Corpus } from './corpus';
import type { CountParams } from './params';

interface Vocabulary {
  readonly terms: readonly string[];
  /** How many of the fitted rows hold each. */
  readonly rowCounts: readonly number[];
}

export function learnVocabulary(params: CountParams, corpus: Corpus, column: CodedColumn): Vocabulary {
  const { min_df, max_df, max_features, vocabulary, binary } = params;
  const rows = column.codes.length;
  const { rowCounts, totals } = countTerms(corpus, column);
  const least = vocabulary ? 1 : Math.max(1, min_df < 1 ? min_df * rows : min_df);
  const most = vocabulary ? rows : max_df <= 1 ? max_df * rows : max_df;

  // Counted before any is spelt out, which takes many times the memory.
  const passes = (count: number) => count >= least && count <= most;
  const kept = Math.min(
    rowCounts.reduce((sum, count) => sum + Number(passes(count)), 0),
    max_features ?? Infinity,
  );
  if (!vocabulary && kept > MOST_TERMS)
    throw new InputError(
      `${quote(column.name)} would become ${countOf(kept, 'column')}, over the limit of ${formatCount(MOST_TERMS)}; raise min_df, or set max_features.`,
    );

  const numberOf = new Map<string, number>();
  for (let term = 0; term < corpus.size; term++) if (passes(rowCounts[term])) numberOf.set(corpus.textOf(term), term);
  let terms = vocabulary ?? sortByCodePoint([...numberOf.keys()]);
  if (!vocabulary && max_features !== null && terms.length > max_features) {
    const sizes = binary ? rowCounts : totals;
    terms = commonest(
      terms,
      Float64Array.from(terms, (term) => sizes[numberOf.get(term)!]),
      max_features,
    );
  }
  return { terms, rowCounts: terms.map((term) => (numberOf.has(term) ? rowCounts[numberOf.get(term)!] : 0)) };
}

function countTerms({ size, entries, starts, ends }: Corpus, { codes, levels }: CodedColumn) {
  const copies = new Int32Array(levels.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) copies[codes[row]]++;
  const rowCounts = new Int32Array(size);
  const totals = new Float64Array(size);
  for (let code = 0; code < copies.length; code++) {
    const times = copies[code];
    if (times === 0) continue;
    for (let at = starts[code]; at < ends[code]; at += 2) {
      rowCounts[entries[at]] += times;
      totals[entries[at]] += times * entries[at + 1];
    }
  }
  return { rowCounts, totals };
}

/** The built-in order is much faster, and is the same unless a character above U+FFFF meets one from U+E000. */
function sortByCodePoint(terms: string[]): string[] {
  terms.sort();
  return terms.some((term) => /[\ue000-\uffff]/.test(term)) ? terms.sort(compareByCodePoint) : terms;
}

/** Among equally common terms, the earlier ones stay. */
function commonest(terms: readonly string[], sizes: Float64Array, count: number): string[] {
  const floor = sizes.toSorted()[sizes.length - count];
  let tied = count - sizes.filter((size) => size > floor).length;
  return terms.filter((_, at) => sizes[at] > floor || (sizes[at] === floor && tied-- > 0));
}
