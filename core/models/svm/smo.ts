import type { Exports } from '../../../build/kernels/svm';
import { InputError } from '../../base/errors';
import { roundUp, type Workspace } from '../../numeric/kernel';
import { indexRange } from '../../numeric/random';
import { TILE_ROWS } from '../../numeric/tiles';
import { ActiveRows } from './active-rows';
import type { KernelMatrix, MatrixPlan } from './kernel-matrix';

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
  return (5 * 8 + 4) * roundUp(variables, TILE_ROWS) + ActiveRows.bytes(plan, variables);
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
  private readonly riseGates: Float64Array;
  private readonly fallGates: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly doubles: readonly Float64Array[];
  private readonly violation: Float64Array;
  private readonly activeRows: ActiveRows;

  constructor(
    space: Workspace<Exports>,
    private readonly matrix: KernelMatrix,
    private readonly dual: Dual,
  ) {
    const count = (this.count = this.active = dual.rows.length);
    const padded = (fill: number) => space.array(Float64Array, roundUp(count, TILE_ROWS)).fill(fill);
    this.exports = space.exports;
    this.variables = indexRange(count);
    this.rows = space.array(Int32Array, roundUp(count, TILE_ROWS)).fill(0);
    this.rows.set(dual.rows);
    this.values = new Float64Array(count);
    this.limits = dual.limits.slice();
    this.scores = padded(0);
    this.scores.set(dual.targets);
    this.pinned = padded(0);
    this.riseGates = padded(Infinity);
    this.fallGates = padded(Infinity);
    this.diagonal = padded(0);
    this.violation = space.array(Float64Array, 1);
    this.activeRows = new ActiveRows(space, matrix, this.rows, count);
    for (let t = 0; t < count; t++) {
      this.diagonal[t] = matrix.diagonal[this.rows[t]];
      this.setGates(t);
    }
    const { scores, riseGates, fallGates, diagonal, violation } = this;
    this.doubles = [this.values, this.limits, scores, this.pinned, riseGates, fallGates, diagonal];
    this.exports.useVariables(
      scores.byteOffset,
      riseGates.byteOffset,
      fallGates.byteOffset,
      diagonal.byteOffset,
      violation.byteOffset,
    );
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
    const { exports, activeRows, values, limits, scores, diagonal, violation } = this;
    const length = roundUp(this.active, TILE_ROWS);
    let i = this.firstChoice();
    for (let step = 0; step < steps; step++) {
      if (i < 0) return step;
      const rowI = activeRows.row(i);
      const j = exports.choosePartner(i, rowI, length);
      if (j < 0 || violation[0] < tolerance) return step;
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
    const { scores, riseGates } = this;
    let choice = -1;
    for (let t = 0; t < this.active; t++) {
      if (riseGates[t] === 0 && (choice < 0 || scores[t] >= scores[choice])) choice = t;
    }
    return choice;
  }

  private setValue(t: number, value: number): void {
    const limit = this.limits[t];
    const wasPinned = Math.abs(this.values[t]) >= Math.abs(limit);
    this.values[t] = value;
    this.setGates(t);
    if (wasPinned !== Math.abs(value) >= Math.abs(limit)) this.addRow(this.pinned, t, wasPinned ? -limit : limit, 0);
  }

  private setGates(t: number): void {
    const value = this.values[t];
    const limit = this.limits[t];
    this.riseGates[t] = value < (limit > 0 ? limit : 0) ? 0 : Infinity;
    this.fallGates[t] = value > (limit < 0 ? limit : 0) ? 0 : Infinity;
  }

  private isFree(t: number): boolean {
    return this.riseGates[t] === 0 && this.fallGates[t] === 0;
  }

  /** Adds a multiple of variable `t`'s kernel row to `sums`, from place `from` on. */
  private addRow(sums: Float64Array, t: number, scale: number, from: number): void {
    const { rows } = this;
    this.exports.addGathered(sums.byteOffset, this.matrix.row(rows[t]), rows.byteOffset, scale, from, this.count);
  }

  /** The highest score among active variables that may rise, and the lowest among those that may fall. */
  private extremes(): { highest: number; lowest: number } {
    const { scores, riseGates, fallGates } = this;
    let highest = -Infinity;
    let lowest = Infinity;
    for (let t = 0; t < this.active; t++) {
      if (scores[t] - riseGates[t] > highest) highest = scores[t];
      if (scores[t] + fallGates[t] < lowest) lowest = scores[t];
    }
    return { highest, lowest };
  }

  /** Shelves the variables at a bound that no active variable could pair with. */
  private shrink(tolerance: number): void {
    const { scores, riseGates, fallGates } = this;
    const { highest, lowest } = this.extremes();
    if (!this.nearOptimum && highest - lowest <= 10 * tolerance) {
      this.nearOptimum = true;
      this.restore();
    }
    const isIdle = (t: number): boolean =>
      riseGates[t] === 0 ? fallGates[t] !== 0 && scores[t] < lowest : scores[t] > highest;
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
    riseGates.fill(Infinity, active, this.active);
    fallGates.fill(Infinity, active, this.active);
    this.active = active;
    this.activeRows.shrink(active, moves);
  }

  private exchange(s: number, t: number): void {
    exchangeWholes(this.variables, s, t);
    exchangeWholes(this.rows, s, t);
    for (const array of this.doubles) {
      const held = array[s];
      array[s] = array[t];
      array[t] = held;
    }
  }

  /** Makes every variable active again. */
  private restore(): void {
    const { active, count, scores } = this;
    if (active === count) return;
    for (let t = active; t < count; t++) scores[t] = this.dual.targets[this.variables[t]] - this.pinned[t];
    for (let t = 0; t < active; t++) if (this.isFree(t)) this.addRow(scores, t, -this.values[t], active);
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

function exchangeWholes(array: Int32Array, s: number, t: number): void {
  const held = array[s];
  array[s] = array[t];
  array[t] = held;
}
