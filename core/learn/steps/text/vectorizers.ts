import { quote } from '../../../foundation/base/text';
import type { CodedColumn } from '../../../table/table';
import type { StepContext } from '../context';
import { defineColumnStep } from '../define';
import { type Analysis, corpusOf } from './corpus';
import type { VectorizerState } from './fitted';
import { checkCountParams, countParams, type CountParams, weightParams } from './params';
import { learnVocabulary } from './vocabulary';

const shared = {
  accepts: ['text', 'categorical'],
  defaultTypes: () => ['text'] as const,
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
  check: checkCountParams,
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
  const vocabulary = learnVocabulary(params, corpusOf(column, analysis, context), column);
  if (vocabulary.terms.length === 0)
    context.warn(
      `Column ${quote(column.name)} has no terms that pass in the rows being fitted, so it gave no columns.`,
    );
  return { analysis, ...vocabulary };
}
