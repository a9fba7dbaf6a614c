import { L1Quadratic } from '../../../../foundation/numeric/l1-quadratic';
import { sum } from '../../../../foundation/numeric/summary';
import { addScaled, dot, plusDiagonal, rowOf } from '../../../../foundation/numeric/vectors';
import type { Design } from './design';
import { formsWholeHessian } from './hessian';

/** A step that is cut short here is still tried, and the next one goes on from it. */
const MAX_INNER_STEPS = 500;
/** The softmax's Hessian is never more than twice its diagonal blocks. */
const BLOCK_BOUND = 2;

export interface Penalties {
  readonly l1: Float64Array;
  readonly l2: Float64Array;
}

/** The step to the minimum of the loss's quadratic model plus the penalties. `gradient` includes the l2 part. */
export function l1Step(
  design: Design,
  hessian: readonly Float64Array[],
  solution: Float64Array,
  gradient: Float64Array,
  { l1, l2 }: Penalties,
  reduction: number,
): Float64Array {
  const whole = formsWholeHessian(design, true);
  const width = whole ? solution.length : design.size;
  const quadratics = hessian.map((block, k) => {
    const bound = whole ? block : block.map((value) => BLOCK_BOUND * value);
    return new L1Quadratic(plusDiagonal(bound, rowOf(l2, k, width)), rowOf(l1, k, width));
  });
  const minimiseBlocks = (start: Float64Array, slope: Float64Array) => {
    const [moved, newSlope] = [start.slice(), slope.slice()];
    quadratics.forEach((quadratic, k) => quadratic.minimise(rowOf(moved, k, width), rowOf(newSlope, k, width)));
    return { moved, pull: addScaled(newSlope, -1, slope) };
  };
  const minus = (a: Float64Array, b: Float64Array) => addScaled(a.slice(), -1, b);
  if (whole) return minus(minimiseBlocks(solution, gradient).moved, solution);

  // Accelerated proximal gradient (FISTA) on the model, with distances measured by the blocks and adaptive restarts.
  let [current, ahead, slope] = [solution, solution, gradient];
  let goal = 0;
  for (let step = 0, run = 0; step < MAX_INNER_STEPS; step++, run++) {
    const { moved, pull } = minimiseBlocks(ahead, slope);
    const move = minus(moved, ahead);
    if (dot(pull, minus(moved, current)) < 0) run = 0;
    const next = shiftToSmallestPenalty(design, moved, { l1, l2 });
    ahead = addScaled(next.slice(), run / (run + 3), minus(next, current));
    current = next;
    if (step === 0) goal = dot(move, pull) * reduction ** 2;
    if (dot(move, pull) <= goal) break;
    const offset = minus(ahead, solution);
    slope = design.hessianTimes(offset).map((value, j) => value + gradient[j] + l2[j] * offset[j]);
  }
  return minus(current, solution);
}

/** Adding the same to a term's weight in every class changes only the penalty, so its best amount is found directly. */
function shiftToSmallestPenalty(
  { outputs, size }: Design,
  solution: Float64Array,
  { l1, l2 }: Penalties,
): Float64Array {
  for (let j = 0; j < size; j++) {
    if (l1[j] === 0) continue;
    const sorted = new Float64Array(outputs).map((_, k) => solution[k * size + j]).sort();
    const total = sum(sorted);
    // The penalty's slope in the amount subtracted, with `below` weights under that amount, rises with both.
    const slope = (amount: number, below: number) => l1[j] * (2 * below - outputs) + l2[j] * (outputs * amount - total);
    const first = sorted.findIndex((value, k) => slope(value, k + 1) > 0);
    const [low, high] = [sorted[first - 1], sorted[first]];
    let amount = high;
    if (first > 0 && slope(high, first) >= 0) {
      const root = l2[j] > 0 && slope(high, first) > slope(low, first) ? -slope(0, first) / (l2[j] * outputs) : 0;
      amount = Math.min(high, Math.max(low, root));
    }
    for (let k = 0; k < outputs; k++) solution[k * size + j] -= amount;
  }
  return solution;
}
