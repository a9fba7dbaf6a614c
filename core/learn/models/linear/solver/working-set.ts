import { columnsTimes, takeColumns } from '../../matrix';
import type { Coefficients, Matrix } from '../../model';
import type { Solved } from '../solved';

/** The set starts with up to this many, and can then double in each round. */
const FIRST_COLUMNS = 100;
/** A column must pass the penalty by this share, so that rounding alone lets none in. */
const SLACK = 1e-8;
/** Columns up to which the whole problem is solved at once. */
export const MAX_COLUMNS_AT_ONCE = 1000;

interface SparseProblem<Result extends Solved> {
  readonly l1: number;
  readonly positive?: boolean;
  /** The columns in which these weights are not 0 are taken first. */
  readonly start?: Float64Array;
  /** `chosen` says which of all the columns `x` has. */
  solve(x: Matrix, chosen: readonly number[]): Result;
  /** For each output, the derivative of the summed loss with respect to each row's score. */
  derivatives(coefficients: Coefficients, x: Matrix): Float64Array[];
}

/**
 * An l1 penalty leaves most weights of a wide table at zero. This solves for a few columns, adds those that break the
 * conditions for an optimum the most, and repeats until none does, so no Hessian of all the columns is ever formed.
 */
export function solveOnWorkingSet<Result extends Solved>(x: Matrix, problem: SparseProblem<Result>): Result {
  if (x.columns.length <= MAX_COLUMNS_AT_ONCE) return problem.solve(x, [...x.columns.keys()]);
  const working = new Set([...x.columns.keys()].filter((j) => problem.start?.[j]));
  for (;;) {
    const chosen = [...working].sort((a, b) => a - b);
    const part = takeColumns(x, chosen);
    const result = problem.solve(part, chosen);
    const derivatives = problem.derivatives(result.coefficients, part);
    const products = derivatives.map((slopes) => columnsTimes(x, slopes));
    const pulls = x.columns.map((_, j) =>
      Math.max(...products.map((each) => (problem.positive ? -each[j] : Math.abs(each[j])))),
    );
    const wanted = [...pulls.keys()].filter((j) => !working.has(j) && pulls[j] > problem.l1 * (1 + SLACK));
    if (wanted.length === 0) {
      const weights = result.coefficients.weights.map((row) => {
        const wide = new Float64Array(x.columns.length);
        chosen.forEach((j, at) => (wide[j] = row[at]));
        return wide;
      });
      return { ...result, coefficients: { ...result.coefficients, weights } };
    }
    wanted.sort((a, b) => pulls[b] - pulls[a]);
    for (const j of wanted.slice(0, Math.max(FIRST_COLUMNS, working.size))) working.add(j);
  }
}
