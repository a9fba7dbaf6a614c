import type { MetricName } from '../../core/learn/evaluation/metrics/registry';
import type { CandidateResult } from '../../core/experiment/record/record';
import { indexOfBest } from '../../core/learn/evaluation/metrics/rounding';

/** A searched parameter and the values that were tried. */
export interface Dimension {
  readonly name: string;
  /** Ascending when all are numbers, otherwise in the order listed. */
  readonly values: readonly unknown[];
  readonly isNumeric: boolean;
  /** Where a candidate's value stands in `values`. */
  positionOf(candidate: CandidateResult): number;
}

/** Leaves out parameters that have one value throughout, unless all do. */
export function dimensionsOf(candidates: readonly CandidateResult[]): Dimension[] {
  const names = new Set(candidates.flatMap(({ params }) => Object.keys(params)));
  const all = [...names].map((name): Dimension => {
    const keyOf = ({ params }: CandidateResult): string => JSON.stringify(params[name] ?? null);
    const values = [...new Set(candidates.map(keyOf))].map((key): unknown => JSON.parse(key));
    const isNumeric = values.every((value) => typeof value === 'number');
    if (isNumeric) values.sort((a, b) => a - b);
    const positions = new Map(values.map((value, position) => [JSON.stringify(value), position]));
    return { name, values, isNumeric, positionOf: (candidate) => positions.get(keyOf(candidate))! };
  });
  const varied = all.filter(({ values }) => values.length > 1);
  return varied.length ? varied : all;
}

/** As in the search itself, an earlier `rival` wins a tie. */
function isBetter(metric: MetricName, candidate: CandidateResult, rival: CandidateResult | undefined): boolean {
  return rival === undefined || indexOfBest(metric, [rival.mean[metric], candidate.mean[metric]]) === 1;
}

/** For each combination of values of `dimensions`, the best candidate over all the other parameters. */
export function bestAlong(
  candidates: readonly CandidateResult[],
  dimensions: readonly Dimension[],
  metric: MetricName,
): CandidateResult[] {
  const best = new Map<string, CandidateResult>();
  for (const candidate of candidates) {
    const key = dimensions.map((dimension) => dimension.positionOf(candidate)).join();
    if (isBetter(metric, candidate, best.get(key))) best.set(key, candidate);
  }
  return [...best.values()];
}

/** Whether values are spread over so many powers of ten that a linear axis would heap them at one end. */
export function wantsLogScale({ values, isNumeric }: Dimension): boolean {
  if (!isNumeric) return false;
  const [low, middle, high] = [0, values.length >> 1, values.length - 1].map((position) => values[position] as number);
  // A span of 30 times with the middle value low down, as in 0.01, 0.1, 1; not 1, 50, 100.
  return low > 0 && high / low >= 30 && middle < 0.35 * high;
}
