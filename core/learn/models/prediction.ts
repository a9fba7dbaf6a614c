import type { Link, Prediction } from './model';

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

/** Row-major probabilities of two classes. `shareOf` turns a row's score into the second's. */
export function twoClassProbabilities(scores: Float64Array, shareOf: (score: number) => number): Float64Array {
  const probabilities = new Float64Array(2 * scores.length);
  for (let row = 0; row < scores.length; row++) {
    const second = shareOf(scores[row]);
    probabilities[2 * row] = 1 - second;
    probabilities[2 * row + 1] = second;
  }
  return probabilities;
}

/** Scales each row to add up to 1, in place. A row of zeros becomes even. */
export function normaliseRows(shares: Float64Array, width: number): Float64Array {
  for (let start = 0; start < shares.length; start += width) {
    let total = 0;
    for (let k = 0; k < width; k++) total += shares[start + k];
    for (let k = 0; k < width; k++) shares[start + k] = total ? shares[start + k] / total : 1 / width;
  }
  return shares;
}

/** The class that each row's scores favour. A single score is the second class's. */
export function winnersOf(scores: Float64Array, width: number): Float64Array {
  if (width > 1) return argmaxRows(scores, width);
  const winners = new Float64Array(scores.length);
  for (let row = 0; row < scores.length; row++) winners[row] = Number(scores[row] > 0);
  return winners;
}

const ramp = (score: number): number => Math.max(0, Math.min(1, (score + 1) / 2));

/** Takes row-major scores, `width` to a row, and may overwrite them. */
export function predictFromScores(link: Link, scores: Float64Array, width: number): Prediction {
  switch (link) {
    case 'identity':
      return { values: scores };
    case 'log':
      return { values: scores.map(Math.exp) };
    case 'logit':
    case 'half-logit': {
      const shareOf = link === 'logit' ? sigmoid : (score: number) => sigmoid(2 * score);
      return { values: winnersOf(scores, 1), probabilities: twoClassProbabilities(scores, shareOf) };
    }
    case 'shares':
      return fromProbabilities(scores, width);
    case 'softmax':
      return fromProbabilities(softmaxRows(scores, width), width);
    case 'decision':
      return { values: winnersOf(scores, width), decision: scores };
    case 'sigmoids':
    case 'ramps': {
      // Ramps are flat beyond ±1 and shares are rescaled, so the probabilities do not give the scores back.
      const shareOf = link === 'ramps' ? ramp : sigmoid;
      const probabilities =
        width === 1 ? twoClassProbabilities(scores, shareOf) : normaliseRows(scores.map(shareOf), width);
      return { values: winnersOf(scores, width), decision: scores, probabilities };
    }
  }
}

/** ln(1 + exp z), without overflow. */
export const softplus = (z: number): number => Math.max(z, 0) + Math.log1p(Math.exp(-Math.abs(z)));
