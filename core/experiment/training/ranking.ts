import { advantage, type MetricName } from '../../learn/evaluation/metrics/registry';
import { roundingUnit, indexOfBest, TIE } from '../../learn/evaluation/metrics/rounding';
import type { CandidateResult } from '../record/record';

/** Within this many standard errors of the best, a search's `tie_break` chooses. A whole one would tie too many. */
export const NEAR_TIE_ERRORS = 0.5;

export interface RankingRule {
  readonly leading: MetricName;
  readonly tieBreak?: MetricName;
  /** How many folds the means are of. */
  readonly folds: number;
}

/** The candidates' positions, best first. Those with no leading score come last. */
export function rankCandidates(
  results: readonly CandidateResult[],
  { leading, tieBreak, folds }: RankingRule,
): number[] {
  const ranked = (metric: MetricName, among: readonly number[]): number[] => {
    const meanOf = (index: number): number | undefined => results[index].mean[metric];
    const first = indexOfBest(metric, among.map(meanOf));
    if (first === undefined) return [];
    const others = among.filter((index, at) => at !== first && meanOf(index) !== undefined);
    return [among[first], ...others.sort((a, b) => advantage(metric, meanOf(b)!, meanOf(a)!) || a - b)];
  };
  const all = [...results.keys()];
  const scored = ranked(leading, all);
  if (!tieBreak || scored.length === 0) return [...new Set([...scored, ...all])];

  const best = results[scored[0]];
  const reach =
    (NEAR_TIE_ERRORS * best.std[leading]!) / Math.sqrt(folds) + TIE * roundingUnit(leading, [best.mean[leading]]);
  const near = all.filter((index) => {
    const mean = results[index].mean[leading];
    return mean !== undefined && advantage(leading, best.mean[leading]!, mean) <= reach;
  });
  return [...new Set([...ranked(tieBreak, near), ...scored, ...all])];
}
