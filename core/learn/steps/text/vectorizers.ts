import { quote } from '../../../foundation/base/text';
import { sparseCells } from '../../../table/sparse';
import type { CodedColumn } from '../../../table/table';
import type { StepContext } from '../context';
import { TERM_MARK } from '../outputs';
import { type Cells, defineColumnStep } from '../step';
import { type Analysis, type Corpus, corpusOf } from './corpus';
import { checkCountParams, type CountParams, countParams, weightParams } from './params';
import { learnVocabulary } from './vocabulary';

export interface VectorizerState {
  readonly analysis: Analysis;
  readonly terms: readonly string[];
  readonly counting: 'count' | 'binary' | 'log';
  /** One for each term; null for all ones. */
  readonly weights: Float64Array | null;
  readonly norm: 'l1' | 'l2' | null;
}

const shared = {
  accepts: ['text', 'categorical'],
  traits: { readsText: true, consumesColumns: true },
  defaultTypes: () => ['text'] as const,
  outputs: ({ terms }: VectorizerState, name: string) => terms.map((term) => name + TERM_MARK + term),
  apply: vectorize,
} as const;

export const countVectorizer = defineColumnStep({
  type: 'CountVectorizer',
  summary:
    'Turns text into one column for each word or run of characters, named NAME__TERM, that counts it. Use it before naive Bayes, or for lists of tags.',
  params: countParams,
  check: checkCountParams,
  fit: (params, column: CodedColumn, context): VectorizerState => {
    const { analysis, terms } = learnTerms(params, column, context);
    return { analysis, terms, counting: params.binary ? 'binary' : 'count', weights: null, norm: null };
  },
  ...shared,
});

export const tfidfVectorizer = defineColumnStep({
  type: 'TfidfVectorizer',
  summary:
    'Turns text into one column for each word or run of characters, named NAME__TERM, weighing rare ones more. Use it for messages, names and titles: before a linear model, or before TruncatedSVD and trees.',
  params: () => ({ ...countParams(), ...weightParams() }),
  check: (params) => checkCountParams(params),
  fit: (params, column: CodedColumn, context): VectorizerState => {
    const { analysis, terms, rowCounts } = learnTerms(params, column, context);
    const extra = Number(params.smooth_idf);
    const rarity = (count: number) => count + extra && Math.log((column.codes.length + extra) / (count + extra)) + 1;
    return {
      analysis,
      terms,
      counting: params.binary ? 'binary' : params.sublinear_tf ? 'log' : 'count',
      weights: params.use_idf ? Float64Array.from(rowCounts, rarity) : null,
      norm: params.norm,
    };
  },
  ...shared,
});

function learnTerms(params: CountParams, column: CodedColumn, context: StepContext) {
  const { analyzer, ngram_range, lowercase, strip_accents, stop_words, token_pattern } = params;
  const analysis: Analysis = { analyzer, ngram_range, lowercase, strip_accents, stop_words, token_pattern };
  const vocabulary = learnVocabulary(params, corpusOf(column, analysis), column);
  if (vocabulary.terms.length === 0)
    context.warn(
      `Column ${quote(column.name)} has no terms that pass in the rows being fitted, so it gave no columns.`,
    );
  return { analysis, ...vocabulary };
}

const knownPositions = new WeakMap<VectorizerState, Map<string, number>>();

/** Each of the corpus's terms' position among those learned, or -1; and where each output's entries start. */
function layOut(state: VectorizerState, corpus: Corpus, codes: Int32Array) {
  if (!knownPositions.has(state)) knownPositions.set(state, new Map(state.terms.map((term, at) => [term, at])));
  const positions = knownPositions.get(state)!;
  const { entries, starts, ends } = corpus;
  const counts = new Int32Array(corpus.size);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code >= 0) for (let at = starts[code]; at < ends[code]; at += 2) counts[entries[at]]++;
  }
  const outputOf = new Int32Array(corpus.size);
  const firsts = new Int32Array(state.terms.length + 1);
  for (let term = 0; term < counts.length; term++) {
    outputOf[term] = counts[term] ? (positions.get(corpus.textOf(term)) ?? -1) : -1;
    if (outputOf[term] >= 0) firsts[outputOf[term] + 1] = counts[term];
  }
  for (let output = 1; output < firsts.length; output++) firsts[output] += firsts[output - 1];
  return { outputOf, firsts };
}

function vectorize(state: VectorizerState, column: CodedColumn): Cells[] {
  const { counting, weights, norm } = state;
  const { codes } = column;
  const corpus = corpusOf(column, state.analysis);
  const { entries, starts, ends } = corpus;
  const { outputOf, firsts } = layOut(state, corpus, codes);
  const rows = new Int32Array(firsts.at(-1)!);
  const values = new Float64Array(rows.length);
  const lengths = new Float64Array(codes.length);
  const next = firsts.slice();
  const [isBinary, isLogged, isSquared] = [counting === 'binary', counting === 'log', norm === 'l2'];
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code < 0) continue;
    let total = 0;
    for (let at = starts[code]; at < ends[code]; at += 2) {
      const output = outputOf[entries[at]];
      if (output < 0) continue;
      const count = entries[at + 1];
      let value = count === 1 || isBinary ? 1 : isLogged ? 1 + Math.log(count) : count;
      if (weights) value *= weights[output];
      total += isSquared ? value * value : value;
      rows[next[output]] = row;
      values[next[output]++] = value;
    }
    lengths[row] = (isSquared ? Math.sqrt(total) : total) || 1;
  }
  if (norm) for (let at = 0; at < values.length; at++) values[at] /= lengths[rows[at]];
  return state.terms.map((_, output) =>
    sparseCells({
      length: codes.length,
      fill: 0,
      rows: rows.subarray(firsts[output], firsts[output + 1]),
      values: values.subarray(firsts[output], firsts[output + 1]),
    }),
  );
}
