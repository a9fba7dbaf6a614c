import { sparseCells } from '../../../table/sparse';
import type { CodedColumn } from '../../../table/table';
import { memoised } from '../../../foundation/base/memoised';
import type { ApplyContext } from '../context';
import { TERM_MARK } from '../outputs';
import type { Cells, ColumnForm } from '../step';
import { type Analysis, type Corpus, corpusOf } from './corpus';

export interface VectorizerState {
  readonly analysis: Analysis;
  readonly terms: readonly string[];
  readonly counting: 'count' | 'binary' | 'log';
  /** One for each term; null for all ones. */
  readonly weights: Float64Array | null;
  readonly norm: 'l1' | 'l2' | null;
}

export const vectorizerForm: ColumnForm<VectorizerState, CodedColumn> = {
  traits: { readsText: true, consumesColumns: true },
  outputs: ({ terms }, name) => terms.map((term) => name + TERM_MARK + term),
  apply: vectorize,
};

const positionsOfTerms = memoised(({ terms }: VectorizerState) => new Map(terms.map((term, at) => [term, at])));

/** Each of the corpus's terms' position among those learned, or -1; and where each output's entries start. */
function layOutTerms(state: VectorizerState, corpus: Corpus, codes: Int32Array) {
  const positions = positionsOfTerms(state);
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

function vectorize(state: VectorizerState, column: CodedColumn, context: ApplyContext): Cells[] {
  const { counting, weights, norm } = state;
  const { codes } = column;
  const corpus = corpusOf(column, state.analysis, context);
  const { entries, starts, ends } = corpus;
  const { outputOf, firsts } = layOutTerms(state, corpus, codes);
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
