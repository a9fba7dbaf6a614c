import type { ClassReport } from '../../core/views/report/class-report';

export interface Costs {
  readonly miss: number;
  readonly alarm: number;
}

/** Costs are told for this many rows, so that they read as counts do. */
export const PER_ROWS = 100;

/** The cost at each threshold of `table`. `prevalence` replaces the positive class's share, where undersampling changed it. */
export function costsByThreshold(
  table: readonly ClassReport[],
  positive: number,
  { miss, alarm }: Costs,
  prevalence?: number,
) {
  return table.map(({ confusion, weighed = confusion }) => {
    const [ofPositives, ofNegatives] = [weighed[positive], weighed[1 - positive]];
    const [positives, negatives] = [ofPositives, ofNegatives].map(([a, b]) => a + b);
    const share = prevalence ?? positives / (positives + negatives);
    const [missed, alarmed] = [ofPositives[1 - positive] / (positives || 1), ofNegatives[positive] / (negatives || 1)];
    return PER_ROWS * (miss * share * missed + alarm * (1 - share) * alarmed);
  });
}

/** Of several equally cheap steps the middle one, which is furthest from where the cost rises. */
export function cheapestStep(costs: readonly number[]): number {
  const least = Math.min(...costs);
  const cheapest = [...costs.keys()].filter((step) => costs[step] <= least * (1 + 1e-12));
  return cheapest[(cheapest.length - 1) >> 1];
}
