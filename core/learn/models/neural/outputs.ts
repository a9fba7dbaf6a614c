import { sigmoid, softmaxRows } from '../prediction';

/** What turns the last layer's sums into predictions. Each goes with the loss whose slope is prediction − target. */
export const OUTPUT_LINKS = { identity: 'identity', exp: 'log', logistic: 'logit', softmax: 'softmax' } as const;
export type OutputFunction = keyof typeof OUTPUT_LINKS;

/** No single row's loss exceeds that of this probability. */
const clipped = (probability: number): number => Math.min(1 - Number.EPSILON, Math.max(Number.EPSILON, probability));

/** Replaces one row's sums, from `at` on, by the slopes of its loss, and returns the loss. */
export function takeLoss(
  output: OutputFunction,
  sums: Float64Array,
  at: number,
  width: number,
  target: number,
): number {
  if (output === 'softmax') {
    softmaxRows(sums.subarray(at, at + width), width);
    const probability = sums[at + target];
    sums[at + target] -= 1;
    return -Math.log(clipped(probability));
  }
  const sum = sums[at];
  const predicted = output === 'identity' ? sum : output === 'exp' ? Math.exp(sum) : sigmoid(sum);
  sums[at] = predicted - target;
  if (output === 'identity') return (sums[at] * sums[at]) / 2;
  if (output === 'exp') return (target && target * Math.log(target / predicted)) - target + predicted;
  return -Math.log(clipped(target ? predicted : 1 - predicted));
}
