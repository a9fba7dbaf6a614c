import * as z from 'zod';
import type { ParamProblem, ParamsOf } from '../../../foundation/base/params';
import { closedShare, optionalLimit } from '../../models/common-params';
import { tokenPatternProblem, USUAL_TOKENS } from './tokens';

const countOrShare = () => z.union([z.int().min(1), closedShare()]);

export const countParams = () => ({
  analyzer: z
    .enum(['word', 'char', 'char_wb'])
    .default('word')
    .describe('Whether terms are runs of words, of characters, or of characters within a word.'),
  ngram_range: z
    .tuple([z.int().min(1), z.int().min(1).max(20)])
    .default([1, 1])
    .describe('The fewest and the most words or characters in a term.'),
  lowercase: z.boolean().default(true).describe('Ignores the difference between capital and small letters.'),
  strip_accents: z
    .enum(['ascii', 'unicode'])
    .nullable()
    .default(null)
    .describe('Removes accents; "ascii" also removes every other character outside ASCII.'),
  stop_words: z
    .union([z.literal('english'), z.array(z.string())])
    .nullable()
    .default(null)
    .describe('Words to ignore, when terms are words.'),
  token_pattern: z.string().default(USUAL_TOKENS).describe('A regular expression, as Python writes it, for one word.'),
  min_df: countOrShare()
    .default(1)
    .describe('Ignores terms in fewer rows than this count, or than this share below 1.'),
  max_df: countOrShare().default(1).describe('Ignores terms in more rows than this count, or than this share up to 1.'),
  max_features: optionalLimit(null).describe('Keeps only this many terms, the commonest.'),
  vocabulary: z
    .array(z.string())
    .min(1)
    .nullable()
    .default(null)
    .describe('The terms to count, in place of those found.'),
  binary: z.boolean().default(false).describe('Counts a term at most once in a row.'),
  dtype: z.string().optional().describe('No effect: outputs are always 64-bit numbers.'),
});
export type CountParams = ParamsOf<ReturnType<typeof countParams>>;

export const weightParams = () => ({
  norm: z.enum(['l2', 'l1']).nullable().default('l2').describe('Scales each row to a length, or a sum, of 1.'),
  use_idf: z.boolean().default(true).describe('Weighs a term more, the fewer rows hold it.'),
  smooth_idf: z.boolean().default(true).describe('Counts as if one more row held every term.'),
  sublinear_tf: z.boolean().default(false).describe('Replaces a count with 1 plus its logarithm.'),
});

export function checkCountParams({ ngram_range, token_pattern, vocabulary }: CountParams): ParamProblem | undefined {
  if (ngram_range[0] > ngram_range[1])
    return { param: 'ngram_range', message: 'ngram_range must give the smaller number first; swap them.' };
  if (vocabulary && new Set(vocabulary).size < vocabulary.length)
    return { param: 'vocabulary', message: 'vocabulary lists a term twice; remove one.' };
  const message = tokenPatternProblem(token_pattern);
  return message === undefined ? undefined : { param: 'token_pattern', message };
}
