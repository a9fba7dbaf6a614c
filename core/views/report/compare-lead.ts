// Panels import this, so nothing here may need Node.
import { formatScore } from '../../learn/evaluation/metrics/registry';
import type { ComparedScore, Comparison } from './compare';

export const FOLD_INTERVAL_EXPLANATION =
  'Both runs were scored on the same folds. The difference is very likely in this range, which allows for the folds sharing training rows.';

export const SPENDS_TEST_ROWS =
  'Choose by cross-validation. Picking runs by their test scores spends the test rows, until they flatter the run picked.';

export interface Lead extends Pick<ComparedScore, 'difference' | 'interval' | 'verdict'> {
  readonly basis: 'cv' | 'test';
  readonly score?: number;
  /** Set where `difference` allows for luck, and so is not this score less the reference's. */
  readonly plainDifference?: number;
}

/** What to say first of a run on the leading metric: cross-validation, unless only the test rows can be paired. */
export function leadOf({ metrics: [{ scores }], runs }: Comparison, index: number): Lead {
  const isValidated = scores.every(({ cv }) => cv) && runs.every((run, at) => run.same_folds || !scores[at].interval);
  const { cv, cv_difference: paired, test, difference, interval, verdict } = scores[index];
  if (!isValidated) return { basis: 'test', score: test, difference, interval, verdict };
  const unpaired = difference === undefined ? undefined : cv!.mean - scores[0].cv!.mean;
  return {
    basis: 'cv',
    score: cv!.mean,
    difference: unpaired,
    ...paired,
    plainDifference: plainDifferenceOf(scores[index]),
  };
}

/** The difference of the two means, where allowing for luck visibly changes it. */
export function plainDifferenceOf({ cv, cv_difference: paired }: ComparedScore): number | undefined {
  return paired && Number(formatScore(paired.correction, cv?.mean)) !== 0
    ? paired.difference - paired.correction
    : undefined;
}

export const LESS_LUCK = 'allowing for luck';
export const LUCK_EXPLANATION =
  'The best of many candidates is flattered by luck, and more so the wider the search. This takes each run’s share of that off the difference.';
