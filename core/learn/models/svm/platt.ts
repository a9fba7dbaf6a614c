import { sigmoid } from '../prediction';

/** The probability of a machine's second class is sigmoid(slope × score + offset). */
export interface PlattCurve {
  readonly slope: number;
  readonly offset: number;
}

/** LIBSVM's limit. */
const MAX_SWEEPS = 100;
/** No pair of classes is taken to be certain, which keeps their coupling well posed. */
export const LEAST_PROBABILITY = 1e-7;

export function pairProbability({ slope, offset }: PlattCurve, score: number): number {
  return Math.min(1 - LEAST_PROBABILITY, Math.max(LEAST_PROBABILITY, sigmoid(slope * score + offset)));
}

/**
 * Writes the class probabilities that agree best with each pair's probability of its second class: the minimum of
 * pᵀQp with p summing to 1 (the second method of Wu, Lin and Weng, 2004), by their coordinate descent.
 */
export function couple(pairs: readonly (readonly [number, number])[], seconds: Float64Array, p: Float64Array): void {
  const classes = p.length;
  if (classes === 2) return p.set([1 - seconds[0], seconds[0]]);
  const q = new Float64Array(classes * classes);
  pairs.forEach(([a, b], pair) => {
    const r = seconds[pair];
    q[a * classes + a] += r * r;
    q[b * classes + b] += (1 - r) * (1 - r);
    q[a * classes + b] = q[b * classes + a] = -r * (1 - r);
  });
  p.fill(1 / classes);
  const qp = p.map((_, a) => p.reduce((sum, share, b) => sum + q[a * classes + b] * share, 0));
  for (let sweep = 0; sweep < Math.max(MAX_SWEEPS, classes); sweep++) {
    let largestGap = 0;
    for (let a = 0; a < classes; a++) {
      let objective = 0;
      for (let b = 0; b < classes; b++) objective += p[b] * qp[b];
      largestGap = Math.max(largestGap, Math.abs(objective - qp[a]));
      const change = (objective - qp[a]) / q[a * classes + a];
      p[a] += change;
      for (let b = 0; b < classes; b++) {
        qp[b] = (qp[b] + change * q[a * classes + b]) / (1 + change);
        p[b] /= 1 + change;
      }
    }
    if (largestGap < 1e-9) return;
  }
}
