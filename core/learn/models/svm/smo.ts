import type { Exports } from '../../../../build/kernels/svm';
import { InputError } from '../../../foundation/base/errors';
import type { Workspace } from '../../../foundation/numeric/kernel';
import { indexRange } from '../../../foundation/numeric/random';
import { ActiveRows } from './active-rows';
import { type KernelMatrix, type MatrixPlan, padded } from './kernel-matrix';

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

const SHRINK_INTERVAL = 1000;
/** Stands in for a curvature that is not positive. */
const TINY = 1e-12;

export function solverBytes(plan: MatrixPlan, variables: number): number {
  return (4 * 8 + 5 * 4) * padded(variables) + ActiveRows.bytes(plan, variables);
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
  const { top } = space;
  try {
    const solver = new Solver(space, matrix, dual);
    return solver.solution(solver.optimise(stopping));
  } finally {
    space.top = top;
  }
}

/** Arrays are in the solver's order, with the `active` variables first. */
class Solver {
  private readonly exports: Exports;
  private readonly count: number;
  private active: number;
  private nearOptimum = false;
  private readonly variables: Int32Array;
  private readonly rows: Int32Array;
  private readonly values: Float64Array;
  private readonly limits: Float64Array;
  /** The objective's gradient, kept up to date for active variables only. */
  private readonly scores: Float64Array;
  /** Σ βⱼ Kᵢⱼ over the variables at their limits, which spares most of the work of restoring the other scores. */
  private readonly pinned: Float64Array;
  private readonly pinnedAt: number;
  /** These three are described beside the kernels that read them. */
  private readonly riseCaps: Float64Array;
  private readonly fallGates: Float32Array;
  private readonly halfDiagonal: Float32Array;
  private readonly diagonal: Float64Array;
  private readonly activeRows: ActiveRows;

  constructor(
    space: Workspace<Exports>,
    private readonly matrix: KernelMatrix,
    private readonly dual: Dual,
  ) {
    const count = (this.count = this.active = dual.rows.length);
    const doubles = (fill: number) => space.array(Float64Array, padded(count)).fill(fill);
    const singles = (fill: number) => space.array(Float32Array, padded(count)).fill(fill);
    this.exports = space.exports;
    this.variables = indexRange(count);
    this.rows = space.array(Int32Array, padded(count)).fill(0);
    this.rows.set(dual.rows);
    this.values = new Float64Array(count);
    this.limits = dual.limits.slice();
    this.scores = doubles(0);
    this.scores.set(dual.targets);
    this.pinned = doubles(0);
    this.pinnedAt = this.pinned.byteOffset;
    this.riseCaps = doubles(-Infinity);
    this.fallGates = singles(Infinity);
    this.diagonal = doubles(0);
    this.halfDiagonal = singles(0);
    for (let t = 0; t < count; t++) {
      const own = (this.diagonal[t] = matrix.diagonal[this.rows[t]]);
      this.halfDiagonal[t] = own / 2 - Math.abs(own) * 2 ** -23;
      this.setGates(t);
    }
    this.exports.useVariables(
      this.scores.byteOffset,
      this.riseCaps.byteOffset,
      this.diagonal.byteOffset,
      this.fallGates.byteOffset,
      this.halfDiagonal.byteOffset,
      singles(0).byteOffset,
      singles(0).byteOffset,
    );
    this.activeRows = new ActiveRows(space, matrix, this.rows, count);
  }

  /** Returns whether the optimum was reached. */
  optimise({ tolerance, maxIterations, shrinking }: Stopping): boolean {
    const interval = Math.min(this.count, SHRINK_INTERVAL);
    let left = maxIterations;
    let burst = interval;
    while (left > 0) {
      const wanted = Math.min(burst, left);
      const taken = this.iterate(wanted, tolerance);
      left -= taken;
      if (taken === wanted) {
        if (shrinking && left > 0) this.shrink(tolerance);
        burst = interval;
      } else if (this.active === this.count) {
        return true;
      } else {
        // The active variables are done. Check the others, and shrink again after one step.
        this.restore();
        burst = 1;
      }
    }
    this.restore();
    return false;
  }

  /** Takes up to `steps` steps and returns how many; fewer means that the active variables are optimal. */
  private iterate(steps: number, tolerance: number): number {
    const { exports, activeRows, values, limits, scores, diagonal } = this;
    const length = padded(this.active);
    let i = this.firstChoice();
    for (let step = 0; step < steps; step++) {
      if (i < 0) return step;
      const rowI = activeRows.row(i);
      const j = exports.choosePartner(i, rowI, length, tolerance, step > 0);
      if (j < 0) return step;
      const rowJ = activeRows.row(j);

      const oldI = values[i];
      const oldJ = values[j];
      const curvature = diagonal[i] + diagonal[j] - 2 * activeRows.entry(rowI, j);
      const change = (scores[i] - scores[j]) / (curvature > 0 ? curvature : TINY);
      const ceiling = limits[i] > 0 ? limits[i] : 0;
      const floor = limits[j] < 0 ? limits[j] : 0;
      const sum = oldI + oldJ;
      let newI = oldI + change;
      let newJ = oldJ - change;
      if (sum > ceiling + floor) {
        if (newI > ceiling) {
          newI = ceiling;
          newJ = sum - ceiling;
        }
      } else if (newJ < floor) {
        newJ = floor;
        newI = sum - floor;
      }
      this.setValue(i, newI);
      this.setValue(j, newJ);
      i = exports.moveAndChoose(rowI, newI - oldI, rowJ, newJ - oldJ, length);
    }
    return steps;
  }

  /** The last of the highest-scoring variables that may rise, or -1. */
  private firstChoice(): number {
    const { scores, riseCaps } = this;
    let choice = -1;
    for (let t = 0; t < this.active; t++) {
      if (riseCaps[t] > 0 && (choice < 0 || scores[t] >= scores[choice])) choice = t;
    }
    return choice;
  }

  private setValue(t: number, value: number): void {
    const limit = this.limits[t];
    const wasPinned = Math.abs(this.values[t]) >= Math.abs(limit);
    this.values[t] = value;
    this.setGates(t);
    if (wasPinned !== Math.abs(value) >= Math.abs(limit))
      this.activeRows.addRow(this.pinnedAt, t, wasPinned ? -limit : limit, 0);
  }

  private setGates(t: number): void {
    const value = this.values[t];
    const limit = this.limits[t];
    this.riseCaps[t] = value < (limit > 0 ? limit : 0) ? Infinity : -Infinity;
    this.fallGates[t] = value > (limit < 0 ? limit : 0) ? 0 : Infinity;
  }

  private isFree(t: number): boolean {
    return this.riseCaps[t] > 0 && this.fallGates[t] === 0;
  }

  /** The highest score among active variables that may rise, and the lowest among those that may fall. */
  private extremes(): { highest: number; lowest: number } {
    const { scores, riseCaps, fallGates } = this;
    let highest = -Infinity;
    let lowest = Infinity;
    for (let t = 0; t < this.active; t++) {
      if (riseCaps[t] > 0 && scores[t] > highest) highest = scores[t];
      if (fallGates[t] === 0 && scores[t] < lowest) lowest = scores[t];
    }
    return { highest, lowest };
  }

  /** Shelves the variables at a bound that no active variable could pair with. */
  private shrink(tolerance: number): void {
    const { scores, riseCaps, fallGates } = this;
    const { highest, lowest } = this.extremes();
    if (!this.nearOptimum && highest - lowest <= 10 * tolerance) {
      this.nearOptimum = true;
      this.restore();
    }
    const isIdle = (t: number): boolean =>
      riseCaps[t] > 0 ? fallGates[t] !== 0 && scores[t] < lowest : scores[t] > highest;
    const moves: number[] = [];
    let active = this.active;
    for (let t = 0; t < active; t++) {
      if (!isIdle(t)) continue;
      do active--;
      while (active > t && isIdle(active));
      if (active === t) break;
      this.exchange(t, active);
      moves.push(t, active);
    }
    riseCaps.fill(-Infinity, active, this.active);
    fallGates.fill(Infinity, active, this.active);
    this.active = active;
    this.activeRows.shrink(active, moves);
  }

  private exchange(s: number, t: number): void {
    exchange(this.variables, s, t);
    exchange(this.rows, s, t);
    exchange(this.values, s, t);
    exchange(this.limits, s, t);
    exchange(this.scores, s, t);
    exchange(this.pinned, s, t);
    exchange(this.diagonal, s, t);
    exchange(this.halfDiagonal, s, t);
    this.setGates(s);
  }

  /** Makes every variable active again. */
  private restore(): void {
    const { active, count, scores } = this;
    if (active === count) return;
    for (let t = active; t < count; t++) scores[t] = this.dual.targets[this.variables[t]] - this.pinned[t];
    for (let t = 0; t < active; t++)
      if (this.isFree(t)) this.activeRows.addRow(scores.byteOffset, t, -this.values[t], active);
    for (let t = active; t < count; t++) this.setGates(t);
    this.active = count;
    this.activeRows.reset(count);
  }

  solution(converged: boolean): DualSolution {
    const coefficients = new Float64Array(this.matrix.plan.rows);
    let free = 0;
    let freeScores = 0;
    let everything = 0;
    for (let t = 0; t < this.count; t++) {
      coefficients[this.rows[t]] += this.values[t];
      everything += this.scores[t] + Math.fround(this.diagonal[t]);
      if (!this.isFree(t)) continue;
      free++;
      freeScores += this.scores[t];
    }
    if (!Number.isFinite(everything)) {
      throw new InputError(
        'The kernel’s values are too large to compute with; add a StandardScaler step, or lower gamma or degree.',
      );
    }
    // With no free variable, any intercept between the extremes is optimal. A class of no weight leaves one side open.
    const ends = Object.values(this.extremes()).filter(Number.isFinite);
    const intercept = free ? freeScores / free : ends.reduce((total, end) => total + end / ends.length, 0);
    return { coefficients, intercept, converged };
  }
}

function exchange(array: Int32Array | Float32Array | Float64Array, s: number, t: number): void {
  const held = array[s];
  array[s] = array[t];
  array[t] = held;
}
