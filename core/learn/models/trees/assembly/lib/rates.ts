// Poisson deviance. Entries are each row's draws and target.
import { averageTargets } from './means';
import { Span, span } from './span';
import { Best, Current, keyOf, Lane, Node, offer } from './state';

let totalSum: f64 = 0;

export function summariseRates(node: Node, rows: Span<i32>, count: i32): void {
  averageTargets(node, rows, count);
  const entries = span<f64>(Lane.entries);
  let perfect: f64 = 0;
  let isConstant = true;
  totalSum = 0;
  for (let i = 0; i < count; i++) {
    const target = entries[2 * i + 1];
    totalSum += entries[2 * i] * target;
    if (target > 0) perfect += entries[2 * i] * target * Math.log(target);
    if (target !== entries[1]) isConstant = false;
  }
  Current.perfectScore = perfect;
  Current.uncutScore = isConstant ? perfect : totalSum * Math.log(node.value);
  Current.tolerance = 1e-14 * (abs(perfect) + totalSum);
}

export function scanSortedRates(count: i32): void {
  const sorted = Lane.sorted;
  let leftWeight: f64 = 0;
  let leftSum: f64 = 0;
  for (let i = 0; i < count - 1; i++) {
    const entry = span<f64>(Lane.entries).from(2 * <i32>sorted[i]);
    leftWeight += entry[0];
    leftSum += entry[0] * entry[1];
    const rightSum = totalSum - leftSum;
    // A child whose targets are all zero would predict a rate of zero.
    if (keyOf(sorted[i]) === keyOf(sorted[i + 1]) || min(leftSum, rightSum) <= totalSum * 1e-14) continue;
    const score =
      leftSum * Math.log(leftSum / leftWeight) + rightSum * Math.log(rightSum / (Current.weight - leftWeight));
    if (score > Best.bar) offer(score, keyOf(sorted[i]), keyOf(sorted[i + 1]), i + 1, leftWeight);
  }
}
