import { dot } from '../../../../foundation/numeric/vectors';
import type { Coefficients, Matrix } from '../../model';

const FIRST_COLUMNS = 100;
const SLACK = 1e-8;
/** Columns up to which the whole problem is solved at once. */
export const MAX_COLUMNS_AT_ONCE = 1000;

export interface Solved {
  readonly coefficients: Coefficients;
  readonly converged: boolean;
}

export interface SparseProblem<Result extends Solved> {
  readonly l1: number;
  readonly positive?: boolean;
  solve(x: Matrix): Result;
  /** For each output, the derivative of the summed loss with respect to each row's score. */
  derivatives(coefficients: Coefficients, x: Matrix): Float64Array[];
}

/**
 * An l1 penalty leaves most weights of a wide table at zero. This solves for a few columns, adds those that break the
 * conditions for an optimum the most, and repeats until none does, so no Hessian of all the columns is ever formed.
 */
export function solveOnWorkingSet<Result extends Solved>(x: Matrix, problem: SparseProblem<Result>): Result {
  if (x.columns.length <= MAX_COLUMNS_AT_ONCE) return problem.solve(x);
  const working = new Set<number>();
  for (;;) {
    const chosen = [...working].sort((a, b) => a - b);
    const part = { rows: x.rows, columns: chosen.map((j) => x.columns[j]), names: chosen.map((j) => x.names[j]) };
    const result = problem.solve(part);
    const derivatives = problem.derivatives(result.coefficients, part);
    const pulls = x.columns.map((values) =>
      Math.max(
        ...derivatives.map((slopes) => (problem.positive ? -dot(values, slopes) : Math.abs(dot(values, slopes)))),
      ),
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
