import { countUpTo, sortedQuantile } from '../../../foundation/numeric/quantiles';
import { mean, variance } from '../../../foundation/numeric/summary';
import { averagedQuantile } from '../../models/boosting/quantiles';
import { evenlySpaced } from '../statistics';

export const QUANTILE_METHODS = ['averaged_inverted_cdf', 'inverted_cdf', 'linear'] as const;

/** This and the next are the defaults of scikit-learn's KMeans. */
const MOST_ROUNDS = 300;
/** k-means has settled when its centres move by less than this share of the variance. */
const SETTLED = 1e-4;

export function quantileEdges(sorted: Float64Array, bins: number, method: (typeof QUANTILE_METHODS)[number]): number[] {
  return evenlySpaced(0, 100, bins + 1).map((percent) => {
    if (method === 'linear') return sortedQuantile(sorted, percent / 100);
    if (method === 'averaged_inverted_cdf') return averagedQuantile(sorted, percent / 100);
    return sorted[Math.max(0, Math.ceil(sorted.length * (percent / 100) - 1))];
  });
}

/** Lloyd's k-means from evenly spaced centres. On a line, each cluster is a stretch of the sorted values. */
export function clusterEdges(sorted: Float64Array, bins: number): number[] {
  const [low, high] = [sorted[0], sorted.at(-1)!];
  const midpoints = (points: readonly number[]) => points.slice(1).map((point, i) => (point + points[i]) / 2);
  const tolerance = SETTLED * variance(sorted);
  let centres = midpoints(evenlySpaced(low, high, bins + 1));
  for (let round = 0, shift = Infinity; round < MOST_ROUNDS && shift > tolerance; round++) {
    const ends = [0, ...midpoints(centres).map((edge) => countUpTo(sorted, edge)), sorted.length];
    const clusters = centres.map((_, k) => sorted.subarray(ends[k], ends[k + 1]));
    const moved = meansOf(clusters, centres);
    shift = moved.reduce((total, centre, k) => total + (centre - centres[k]) ** 2, 0);
    centres = moved.sort((a, b) => a - b);
  }
  return [low, ...midpoints(centres), high];
}

/** An empty cluster takes the value that is furthest from its own centre. */
function meansOf(clusters: Float64Array[], centres: readonly number[]): number[] {
  const means = [...centres];
  for (const empty of [...clusters.keys()].filter((k) => clusters[k].length === 0)) {
    const gaps = clusters.map(
      (values, k) => values.length && Math.max(centres[k] - values[0], values.at(-1)! - centres[k]),
    );
    const from = gaps.indexOf(Math.max(...gaps));
    if (gaps[from] === 0) break;
    const isLowest = centres[from] - clusters[from][0] === gaps[from];
    means[empty] = clusters[from].at(isLowest ? 0 : -1)!;
    clusters[from] = isLowest ? clusters[from].subarray(1) : clusters[from].subarray(0, -1);
  }
  return clusters.map((values, k) => (values.length ? mean(values) : means[k]));
}
