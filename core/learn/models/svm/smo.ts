import wasm, { type Exports } from '../../../../build/kernels/svm';
import { InputError } from '../../../foundation/base/errors';
import type { Workspace } from '../../../foundation/numeric/kernel';
import { largestMagnitude, steadyMean } from '../../../foundation/numeric/vectors';
import { cachedRows, type KernelMatrix, type MatrixPlan, padded } from './kernel-matrix';

/**
 * Maximise Σ targetᵢ βᵢ − ½ Σ βᵢ βⱼ Kᵢⱼ where the βᵢ sum to 0 and each lies between 0 and its limit, which has
 * either sign. This is the dual of both classification and regression.
 */
export interface Dual {
  /** Each variable's row of the kernel matrix. */
  readonly rows: Int32Array;
  readonly targets: Float64Array;
  readonly limits: Float64Array;
}

export interface Stopping {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly shrinking: boolean;
}

export interface DualSolution {
  /** Summed for each row of the kernel matrix. */
  readonly coefficients: Float64Array;
  readonly intercept: number;
  readonly converged: boolean;
}

/** LIBSVM's, on which the solver's path depends. */
const SHRINK_INTERVAL = 1000;
/** As a share of the largest target: some thousands of rounding errors, since every step adds one to each score. */
const FINEST_TOLERANCE = 1e-12;
/**
 * A step moves the fit by about the size of the targets, so a limit this many times further is never reached. The
 * rows are then fitted exactly or the solver crawls, as a linear kernel does on columns near 1e13.
 */
const UNREACHABLE = 1e15;
/** For each variable of such a problem. */
const UNBOUNDED_STEPS = 1000;
/** A variable's row, target and limit, and the kernel's own arrays. */
const VARIABLE_BYTES = 20 + 64;

/** Of the cache of rows cut down to the active variables. */
const storageBytes = ({ cacheBytes, rows }: MatrixPlan, variables: number): number =>
  4 * padded(variables) * cachedRows(cacheBytes, variables, Math.min(rows, variables));

export function solverBytes(plan: MatrixPlan, variables: number): number {
  return VARIABLE_BYTES * padded(variables) + storageBytes(plan, variables) + 24 * plan.rows + 1024;
}

/**
 * Sequential minimal optimisation with second-order choice of the pair, and shrinking (Chang and Lin, 2011).
 * The tolerance is loose, so the path matters: this takes the paper's steps and ends where scikit-learn does.
 */
export function solveDual(
  space: Workspace<Exports>,
  matrix: KernelMatrix,
  dual: Dual,
  stopping: Stopping,
): DualSolution {
  const { top, exports } = space;
  const { plan } = matrix;
  const count = dual.rows.length;
  const { targets, shift, tolerance } = withinPrecision(dual.targets, stopping.tolerance);
  wasm.host = (row) => matrix.compute(row);
  try {
    const bytes = storageBytes(plan, count);
    exports.useCaches(matrix.cache, space.reserve(exports.cacheBytes(plan.rows)), space.reserve(bytes), bytes);
    exports.startSolver(
      count,
      space.copy(Int32Array, dual.rows).byteOffset,
      space.copy(Float64Array, targets).byteOffset,
      space.copy(Float64Array, dual.limits).byteOffset,
      matrix.diagonal.byteOffset,
      space.reserve(exports.bytesPerVariable() * padded(count)),
    );
    const reach = largestMagnitude(dual.limits) * largestMagnitude(matrix.diagonal.subarray(0, plan.rows));
    const isUnbounded = reach > UNREACHABLE * largestMagnitude(targets);
    const maxIterations = Math.min(stopping.maxIterations, isUnbounded ? UNBOUNDED_STEPS * count : Infinity);
    const converged = optimise(exports, Math.min(count, SHRINK_INTERVAL), { ...stopping, tolerance, maxIterations });
    const coefficients = space.array(Float64Array, plan.rows).fill(0);
    const intercept = exports.writeSolution(coefficients.byteOffset);
    if (Number.isNaN(intercept)) {
      throw new InputError(
        'The kernel’s values are too large to compute with; add a StandardScaler step, or lower gamma or degree.',
      );
    }
    return { coefficients: coefficients.slice(), intercept: intercept + shift, converged };
  } finally {
    wasm.host = undefined;
    space.top = top;
  }
}

/**
 * Near 1e13 two doubles are further apart than the usual tolerance, which could then never be met. Such targets are
 * centred, which moves only the intercept, and the tolerance is raised to what their spread allows.
 */
function withinPrecision(targets: Float64Array, tolerance: number) {
  if (tolerance >= FINEST_TOLERANCE * largestMagnitude(targets)) return { targets, shift: 0, tolerance };
  const shift = steadyMean(targets);
  const centred = targets.map((target) => target - shift);
  return { targets: centred, shift, tolerance: Math.max(tolerance, FINEST_TOLERANCE * largestMagnitude(centred)) };
}

/** Shrinks after every `interval` steps. Returns whether the optimum was reached. */
function optimise(solver: Exports, interval: number, { tolerance, maxIterations, shrinking }: Stopping): boolean {
  let left = maxIterations;
  let burst = interval;
  while (left > 0) {
    const wanted = Math.min(burst, left);
    const taken = solver.iterate(wanted, tolerance);
    left -= taken;
    if (solver.hasStalled()) break;
    if (taken === wanted) {
      if (shrinking && left > 0) solver.shrink(tolerance);
      burst = interval;
    } else {
      // The active variables are done. Check any others, and shrink again after one step.
      if (!solver.restore()) return true;
      burst = 1;
    }
  }
  solver.restore();
  return false;
}
