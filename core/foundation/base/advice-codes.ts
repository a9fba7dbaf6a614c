/** The stable codes of advice, the most serious first. */
export const ADVICE_CODES = [
  'leakage',
  'duplicates',
  'id-column',
  'one-class-predictions',
  'no-better-than-baseline',
  'imbalance',
  'overfit',
  'unscaled',
  'skewed-target',
  'numeric-category',
  'small-test-set',
  'test-reuse',
  'search-edge',
  'tie',
] as const;

export type AdviceCode = (typeof ADVICE_CODES)[number];
