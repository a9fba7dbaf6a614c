import { Cholesky } from './cholesky';
import { addScaled, rowOf } from './vectors';

/** Lets a singular face be factorised; the step then runs along its null space until a variable reaches zero. */
const DAMPING = 1e-12;
const SWEEPS_PER_ROUND = 4;
const MAX_ROUNDS = 2000;
/** By how much, relatively, a zero variable's gradient may exceed its penalty through rounding. */
const SLACK = 1e-10;

/** Minimise gᵀd + ½ dᵀ H d + Σ l1ⱼ |xⱼ| over x = start + d. */
export interface L1Quadratic {
  /** H: row-major, positive semidefinite. */
  readonly hessian: Float64Array;
  /** g, the smooth part's gradient at `start`. */
  readonly gradient: Float64Array;
  readonly start: Float64Array;
  readonly l1: Float64Array;
  /** Whether no variable may be negative. */
  readonly positive?: boolean;
}

/**
 * Coordinate descent finds which variables are non-zero, and Newton steps on that face (feature-sign search, Lee et
 * al. 2006) then land on its exact minimum, which coordinate descent alone only creeps towards on correlated columns.
 */
export function minimiseL1Quadratic(problem: L1Quadratic): { solution: Float64Array; converged: boolean } {
  const { l1, positive } = problem;
  const x = problem.start.slice();
  const gradient = problem.gradient.slice();
  let previousSigns: Float64Array | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) if (!descendCoordinates(problem, x, gradient)) break;
    minimiseOnFace(problem, x, gradient);
    const isOptimal = x.every(
      (value, j) => value !== 0 || (positive ? -gradient[j] : Math.abs(gradient[j])) <= l1[j] * (1 + SLACK),
    );
    // Coming back to the same face means that only rounding errors pull away from it.
    const signs = x.map(Math.sign);
    if (isOptimal || previousSigns?.every((sign, j) => sign === signs[j])) return { solution: x, converged: true };
    previousSigns = signs;
  }
  return { solution: x, converged: false };
}

/** One sweep of soft thresholding. Says whether any sign changed. */
function descendCoordinates({ hessian, l1, positive }: L1Quadratic, x: Float64Array, gradient: Float64Array): boolean {
  const size = x.length;
  let changed = false;
  for (let j = 0; j < size; j++) {
    const curvature = hessian[j * size + j];
    const pull = curvature * x[j] - gradient[j];
    const excess = (positive ? pull : Math.abs(pull)) - l1[j];
    const value = curvature > 0 && excess > l1[j] * SLACK ? (Math.sign(pull) * excess) / curvature : 0;
    if (value === x[j]) continue;
    changed ||= Math.sign(value) !== Math.sign(x[j]);
    addScaled(gradient, value - x[j], rowOf(hessian, j, size));
    x[j] = value;
  }
  return changed;
}

/** Newton steps with the signs held. A variable that reaches zero leaves the face. */
function minimiseOnFace({ hessian, l1, positive }: L1Quadratic, x: Float64Array, gradient: Float64Array): void {
  const size = x.length;
  const isSigned = (j: number) => positive || l1[j] > 0;
  const face = [...x.keys()].filter((j) => x[j] !== 0 || (!isSigned(j) && hessian[j * size + j] > 0));
  const part = new Float64Array(face.length ** 2);
  face.forEach((j, row) => {
    for (let column = 0; column <= row; column++) part[row * face.length + column] = hessian[j * size + face[column]];
  });
  const factor = Cholesky.damped(part, face.length, DAMPING);
  // The second full step removes the error that damping left in the first.
  for (let fullSteps = 0; fullSteps < 2 && face.length > 0;) {
    const step = new Float64Array(face.length).map(
      (_, at) => -gradient[face[at]] - l1[face[at]] * Math.sign(x[face[at]]),
    );
    factor.solve(step);
    let length = 1;
    let leaving = -1;
    face.forEach((j, at) => {
      if (!isSigned(j) || (x[j] !== 0 && x[j] * (x[j] + length * step[at]) > 0)) return;
      length = x[j] === 0 ? 0 : -x[j] / step[at];
      leaving = at;
    });
    face.forEach((j, at) => {
      const change = at === leaving ? -x[j] : length * step[at];
      x[j] += change;
      addScaled(gradient, change, rowOf(hessian, j, size));
    });
    if (leaving < 0) fullSteps++;
    else {
      face.splice(leaving, 1);
      factor.remove(leaving);
    }
  }
}
