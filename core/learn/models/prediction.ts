import type { Prediction } from './model';

/** The index of the largest score in each row; the first wins a tie, as in NumPy. */
export function argmaxRows(scores: Float64Array, width: number): Float64Array {
  const winners = new Float64Array(scores.length / width);
  for (let row = 0, start = 0; row < winners.length; row++, start += width) {
    let best = 0;
    for (let k = 1; k < width; k++) if (scores[start + k] > scores[start + best]) best = k;
    winners[row] = best;
  }
  return winners;
}

export function fromProbabilities(probabilities: Float64Array, classes: number): Prediction {
  return { values: argmaxRows(probabilities, classes), probabilities };
}

/** Turns each row of log-scores into probabilities, in place. */
export function softmaxRows(scores: Float64Array, width: number): Float64Array {
  for (let start = 0; start < scores.length; start += width) {
    let largest = -Infinity;
    for (let k = 0; k < width; k++) largest = Math.max(largest, scores[start + k]);
    let total = 0;
    for (let k = 0; k < width; k++) total += scores[start + k] = Math.exp(scores[start + k] - largest);
    for (let k = 0; k < width; k++) scores[start + k] /= total;
  }
  return scores;
}

export function sigmoid(score: number): number {
  return 1 / (1 + Math.exp(-score));
}
