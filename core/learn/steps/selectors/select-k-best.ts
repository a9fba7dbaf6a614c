import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { risingOrder } from '../../../foundation/numeric/ordering';
import { defineTableStep } from '../define';
import type { LabelledTable } from '../step';
import { selected } from './fitted';
import { mutualInformation } from './mutual-information';
import { betweenClasses, chiSquared, correlations } from './scores';

const FOR_CLASSES = ['f_classif', 'chi2', 'mutual_info_classif'] as const;
const FOR_NUMBERS = ['f_regression', 'r_regression', 'mutual_info_regression'] as const;

const SCORES: Record<(typeof FOR_CLASSES | typeof FOR_NUMBERS)[number], (input: LabelledTable) => Float64Array> = {
  f_classif: betweenClasses,
  chi2: chiSquared,
  mutual_info_classif: mutualInformation,
  f_regression: (input) => correlations(input).map(Math.abs),
  r_regression: correlations,
  mutual_info_regression: mutualInformation,
};

export const selectKBest = defineTableStep({
  type: 'SelectKBest',
  summary:
    'Keeps the k columns that, each taken alone, go most strongly with the target. Use it to cut a wide table down quickly.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    score_func: z
      .enum([...FOR_CLASSES, ...FOR_NUMBERS])
      .default('f_classif')
      .describe('The measure: the first three are for classes, and the others for a regression.'),
    k: z
      .union([z.int().min(0), z.literal('all')])
      .default(10)
      .describe('How many columns to keep.'),
  }),
  check({ score_func }, classes) {
    if (!classes) return undefined;
    const suitable: readonly string[] = classes.length ? FOR_CLASSES : FOR_NUMBERS;
    if (suitable.includes(score_func)) return undefined;
    const needs = classes.length ? 'a numeric target' : 'classes';
    return { param: 'score_func', message: `${score_func} needs ${needs}; set score_func to "${suitable[0]}".` };
  },
  fit({ score_func, k }, input) {
    const order = risingOrder(SCORES[score_func](input).map((score) => (Number.isNaN(score) ? -Infinity : score)));
    return selected(k === 'all' ? order : order.slice(Math.max(0, order.length - k)));
  },
});
