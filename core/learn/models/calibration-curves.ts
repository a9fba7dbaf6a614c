// The ways to turn a score into a probability that can be taken at its word.
import type { Curve } from './combined/fitted';
import { sigmoid, softplus } from './prediction';
import type { PlattCurve } from './svm/platt';

/** Rows of one class against the rest. */
interface Examples {
  readonly scores: Float64Array;
  /** 1 for a row of the class, otherwise 0. */
  readonly hits: Float64Array;
  readonly weights: Float64Array;
}

/** LIBSVM's limit. */
const MOST_STEPS = 100;

/**
 * Platt scaling: a logistic curve through slightly softened labels, by Newton's method with backtracking. It ends when no
 * step lowers the loss, or when the loss's gradient is within `flat` of 0.
 */
export function fitSigmoid({ scores, hits, weights }: Examples, flat = 0): PlattCurve {
  const ofClass = weights.reduce((total, weight, row) => total + weight * hits[row], 0);
  const others = weights.reduce((total, weight, row) => total + weight * (1 - hits[row]), 0);
  const targets = hits.map((hit) => (hit ? (ofClass + 1) / (ofClass + 2) : 1 / (others + 2)));
  const lossAt = (slope: number, offset: number): number =>
    scores.reduce((loss, score, row) => {
      const z = slope * score + offset;
      return loss + weights[row] * (softplus(z) - targets[row] * z);
    }, 0);

  let curve = { slope: 0, offset: Math.log((ofClass + 1) / (others + 1)) };
  let loss = lossAt(curve.slope, curve.offset);
  for (let step = 0; step < MOST_STEPS; step++) {
    const { slope, offset } = curve;
    let [gSlope, gOffset, hSlope, hBoth, hOffset] = [0, 0, 1e-12, 0, 1e-12];
    scores.forEach((score, row) => {
      const p = sigmoid(slope * score + offset);
      const [miss, bend] = [weights[row] * (p - targets[row]), weights[row] * p * (1 - p)];
      gSlope += miss * score;
      gOffset += miss;
      hSlope += bend * score * score;
      hBoth += bend * score;
      hOffset += bend;
    });
    if (Math.max(Math.abs(gSlope), Math.abs(gOffset)) < flat) break;
    const determinant = hSlope * hOffset - hBoth * hBoth;
    const dSlope = (hBoth * gOffset - hOffset * gSlope) / determinant;
    const dOffset = (hBoth * gSlope - hSlope * gOffset) / determinant;
    let size = 1;
    while (size > 1e-6 && !(lossAt(slope + size * dSlope, offset + size * dOffset) < loss)) size /= 2;
    if (size <= 1e-6) break;
    curve = { slope: slope + size * dSlope, offset: offset + size * dOffset };
    loss = lossAt(curve.slope, curve.offset);
  }
  return curve;
}

/** Scores this close are one score, as in scikit-learn. */
const RESOLUTION = 1e-15;

/** The rising curve of least squared error, by pooling adjacent violators. */
export function fitIsotonic({ scores, hits, weights }: Examples): Curve {
  const points: { low: number; high: number; hits: number; weight: number }[] = [];
  const order = [...scores.keys()].filter((row) => weights[row] > 0).sort((a, b) => scores[a] - scores[b]);
  for (const row of order) {
    const isNew = !points.length || scores[row] - points.at(-1)!.low >= RESOLUTION;
    if (isNew) points.push({ low: scores[row], high: scores[row], hits: 0, weight: 0 });
    points.at(-1)!.hits += weights[row] * hits[row];
    points.at(-1)!.weight += weights[row];
  }
  const pools: typeof points = [];
  for (let pool of points) {
    while (pools.length && pools.at(-1)!.hits / pools.at(-1)!.weight >= pool.hits / pool.weight) {
      const before = pools.pop()!;
      pool = { low: before.low, high: pool.high, hits: before.hits + pool.hits, weight: before.weight + pool.weight };
    }
    pools.push(pool);
  }
  const corners = pools.flatMap((pool) =>
    [...new Set([pool.low, pool.high])].map((score) => ({ score, share: pool.hits / pool.weight })),
  );
  return {
    scores: Float64Array.from(corners, ({ score }) => score),
    shares: Float64Array.from(corners, ({ share }) => share),
  };
}

/** scikit-learn's bounds, which so many halvings narrow to under 1e-12. */
const LOG_SHARPNESS_LIMIT = 10;
const HALVINGS = 45;

/** Temperature scaling: the factor on every logit with the least log loss. That loss is convex, so its slope is bisected. */
export function fitSharpness(logits: readonly Float64Array[], y: Float64Array, weights: Float64Array): number {
  const largest = y.map((_, row) => Math.max(...logits.map((column) => column[row])));
  const slopeAt = (sharpness: number): number =>
    y.reduce((slope, truth, row) => {
      let [total, expected] = [0, 0];
      for (const column of logits) {
        const odds = Math.exp(sharpness * (column[row] - largest[row]));
        total += odds;
        expected += odds * (column[row] - logits[truth][row]);
      }
      return slope + (weights[row] * expected) / total;
    }, 0);
  let [low, high] = [-LOG_SHARPNESS_LIMIT, LOG_SHARPNESS_LIMIT];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (low + high) / 2;
    if (slopeAt(Math.exp(middle)) < 0) low = middle;
    else high = middle;
  }
  return Math.exp((low + high) / 2);
}
