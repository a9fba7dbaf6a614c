import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { takeNumbers } from '../../../table/gather';
import { takeIntegers } from '../../../table/table';
import type { Dual, DualSolution } from './smo';

/** As in LIBSVM. */
const CALIBRATION_FOLDS = 5;

/** The first `firsts` of the rows are of the first class. It is the positive one here, which fixes the solver's path. */
export function classificationDual(rows: Int32Array, firsts: number, firstCost: number, secondCost: number): Dual {
  return {
    rows,
    targets: new Float64Array(rows.length).fill(1).fill(-1, firsts),
    limits: new Float64Array(rows.length).fill(firstCost).fill(-secondCost, firsts),
  };
}

/** Scales each variable's limit by its row's weight, and leaves out those that weigh nothing. */
export function weighDual(dual: Dual, weightOf: (variable: number) => number): Dual {
  const kept = indexRange(dual.rows.length).filter((t) => weightOf(t) > 0);
  return keepVariables({ ...dual, limits: dual.limits.map((limit, t) => limit * weightOf(t)) }, kept);
}

function keepVariables({ rows, targets, limits }: Dual, kept: Int32Array): Dual {
  return { rows: takeIntegers(rows, kept), targets: takeNumbers(targets, kept), limits: takeNumbers(limits, kept) };
}

/** Two variables a row: one pulls the fit up to the foot of the tube and the other down to its top. */
export function regressionDual(y: Float64Array, cost: number, epsilon: number): Dual {
  const { length } = y;
  const rows = new Int32Array(2 * length).map((_, t) => t % length);
  return {
    rows,
    targets: Float64Array.from(rows, (row, t) => (t < length ? y[row] - epsilon : y[row] + epsilon)),
    limits: new Float64Array(2 * length).fill(cost).fill(-cost, length),
  };
}

/** Each variable's score from a machine that did not see it, positive for the first class. */
export function crossValidatedScores(
  dual: Dual,
  seed: number,
  solve: (dual: Dual) => DualSolution,
  score: (solution: DualSolution, rows: Int32Array) => Float64Array,
): Float64Array {
  const count = dual.rows.length;
  const shuffled = new RandomState(seed).permutation(count);
  const scores = new Float64Array(count);
  for (let fold = 0; fold < CALIBRATION_FOLDS; fold++) {
    const [from, to] = [fold, fold + 1].map((edge) => Math.floor((edge * count) / CALIBRATION_FOLDS));
    if (from === to) continue;
    const held = shuffled.subarray(from, to);
    const kept = shuffled.filter((_, place) => place < from || place >= to).sort();
    const solution = solve(keepVariables(dual, kept));
    score(solution, takeIntegers(dual.rows, held)).forEach((value, place) => (scores[held[place]] = value));
  }
  return scores;
}
