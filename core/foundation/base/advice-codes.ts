/** The stable codes of advice, the most serious first. */
export const ADVICE_CODES = [
  'leakage',
  'grouped-rows',
  'time-order',
  'file-order',
  'outlier',
  'duplicates',
  'near-perfect',
  'id-column',
  'one-class-predictions',
  'no-better-than-baseline',
  'test-mismatch',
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
