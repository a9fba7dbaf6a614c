import type { Prediction } from './prediction';

/** How strongly each row is held to be of class `k`: its probability, else the decision function. */
export function classScores(prediction: Prediction, k: number): Float64Array | undefined {
  const rows = prediction.values.length;
  const scores = prediction.probabilities ?? prediction.decision;
  if (!scores) return undefined;
  const width = scores.length / rows;
  if (width === 1) return k === 1 || prediction.probabilities ? scores : scores.map((score) => -score);
  const column = new Float64Array(rows);
  for (let row = 0; row < rows; row++) column[row] = scores[row * width + k];
  return column;
}

/**
 * Lowers a threshold through every distinct score, reporting how many rows of class `k` and of the other classes
 * score at least that much. The two kinds are sorted apart and merged, since typed arrays sort fast only without a comparator.
 */
export function sweepThresholds(
  y: ArrayLike<number>,
  k: number,
  scores: Float64Array,
  visit: (score: number, truePositives: number, falsePositives: number) => void,
): void {
  const parted = new Float64Array(scores.length);
  let positives = 0;
  for (let row = 0, end = parted.length; row < scores.length; row++)
    parted[y[row] === k ? positives++ : --end] = scores[row];
  const hits = parted.subarray(0, positives).sort();
  const others = parted.subarray(positives).sort();

  for (let i = hits.length, j = others.length; i > 0 || j > 0;) {
    const score = Math.max(i > 0 ? hits[i - 1] : -Infinity, j > 0 ? others[j - 1] : -Infinity);
    if (Number.isNaN(score)) throw new Error('A score is not a number.');
    while (i > 0 && hits[i - 1] === score) i--;
    while (j > 0 && others[j - 1] === score) j--;
    visit(score, hits.length - i, others.length - j);
  }
}

export interface RankingScores {
  readonly roc_auc: number;
  readonly average_precision: number;
}

/** Class `k` against the rest; undefined unless both occur. */
export function rankingScores(y: ArrayLike<number>, k: number, scores: Float64Array): RankingScores | undefined {
  let positives = 0;
  let negatives = 0;
  let area = 0;
  let precisionSum = 0;
  sweepThresholds(y, k, scores, (_score, truePositives, falsePositives) => {
    area += ((falsePositives - negatives) * (truePositives + positives)) / 2;
    precisionSum += ((truePositives - positives) * truePositives) / (truePositives + falsePositives);
    positives = truePositives;
    negatives = falsePositives;
  });
  if (positives === 0 || negatives === 0) return undefined;
  return { roc_auc: area / (positives * negatives), average_precision: precisionSum / positives };
}
