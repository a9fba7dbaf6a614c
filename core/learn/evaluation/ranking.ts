import { risingOrder, sortNumbers } from '../../foundation/numeric/ordering';

/**
 * Lowers a threshold through every distinct score, reporting how many rows, or what weight, of class `k` and of the other classes
 * score at least that much. The two kinds are sorted apart and merged, since typed arrays sort fast only without a comparator.
 */
export function sweepThresholds(
  y: ArrayLike<number>,
  k: number,
  scores: Float64Array,
  visit: (score: number, truePositives: number, falsePositives: number) => void,
  weights?: Float64Array,
): void {
  if (weights) return sweepWeighted(y, k, scores, visit, weights);
  const parted = new Float64Array(scores.length);
  let positives = 0;
  for (let row = 0, end = parted.length; row < scores.length; row++)
    parted[y[row] === k ? positives++ : --end] = scores[row];
  const hits = sortNumbers(parted.subarray(0, positives));
  const others = sortNumbers(parted.subarray(positives));

  for (let i = hits.length, j = others.length; i > 0 || j > 0;) {
    const score = Math.max(i > 0 ? hits[i - 1] : -Infinity, j > 0 ? others[j - 1] : -Infinity);
    if (Number.isNaN(score)) throw new Error('A score is not a number.');
    while (i > 0 && hits[i - 1] === score) i--;
    while (j > 0 && others[j - 1] === score) j--;
    visit(score, hits.length - i, others.length - j);
  }
}

function sweepWeighted(...[y, k, scores, visit, weights]: Required<Parameters<typeof sweepThresholds>>): void {
  const order = Int32Array.from(scores.keys())
    .filter((row) => weights[row] > 0)
    .sort((a, b) => scores[b] - scores[a]);
  let [hits, alarms] = [0, 0];
  order.forEach((row, at) => {
    if (y[row] === k) hits += weights[row];
    else alarms += weights[row];
    if (scores[order[at + 1]] !== scores[row]) visit(scores[row], hits, alarms);
  });
}

export interface RankingScores {
  readonly roc_auc: number;
  readonly average_precision: number;
}

/** Scores one class against the rest under any weights; undefined unless both occur. */
export type Ranker = (weights?: Float64Array) => RankingScores | undefined;

/**
 * Both areas depend only on where a row stands among the distinct scores of class `k`. Each such score has three
 * slots: other rows just below it, other rows level with it, and rows of the class. A last slot holds the rows above all.
 */
export function classRanker(y: Float64Array, k: number, scores: Float64Array): Ranker {
  const order = risingOrder(scores);
  const slots = new Int32Array(y.length);
  let levels = 0;
  for (let from = 0, to = 0; from < order.length; from = to) {
    let own = 0;
    do own |= Number(y[order[to]] === k);
    while (++to < order.length && scores[order[to]] === scores[order[from]]);
    for (let i = from; i < to; i++) slots[order[i]] = 3 * levels + own + Number(y[order[i]] === k);
    levels += own;
  }
  const tally = new Float64Array(3 * levels + 1);

  return (weights) => {
    tally.fill(0);
    for (let row = 0; row < slots.length; row++) tally[slots[row]] += weights ? weights[row] : 1;
    let [hits, alarms, outranked, precisionSum] = [0, tally[tally.length - 1], 0, 0];
    for (let slot = tally.length - 4; slot >= 0; slot -= 3) {
      const tied = tally[slot + 1];
      const own = tally[slot + 2];
      outranked += own * (alarms + tied / 2);
      hits += own;
      alarms += tied;
      if (own) precisionSum += (own * hits) / (hits + alarms);
      alarms += tally[slot];
    }
    if (hits === 0 || alarms === 0) return undefined;
    return { roc_auc: (hits * alarms - outranked) / (hits * alarms), average_precision: precisionSum / hits };
  };
}
