import wasm, { type Exports } from '../../../../build/kernels/svm';
import { type PackedError, packError, unpackError } from '../../../foundation/base/errors';
import { concatenateRows, rowsByCode } from '../../evaluation/strata';
import type { Workspace } from '../../../foundation/numeric/kernel';
import { indexRange } from '../../../foundation/numeric/random';
import { defineJob, ONE_THREAD, runJob, type Threads } from '../../../foundation/threads/job';
import type { TrainingSet } from '../model';
import { classificationDual, classPairs, crossValidatedScores, regressionDual } from './duals';
import { type KernelFunction, sameKernel } from './kernel-function';
import { cachedRows, KernelMatrix, type MatrixPlan } from './kernel-matrix';
import type { Machine } from './machines';
import { calibrate } from './platt';
import { type Dual, type DualSolution, solveDual, solverBytes, type Stopping } from './smo';

/** One candidate's parameters, resolved against the training rows. */
export interface Settings extends Stopping {
  readonly kernel: KernelFunction;
  /** C for each class, or alone for regression. */
  readonly costs: Float64Array;
  readonly epsilon: number;
  readonly cacheBytes: number;
  /** Present if probabilities are wanted. */
  readonly calibrationSeed?: number;
}

/** A machine for each pair of classes, or one for regression, with their support as training rows. */
export type Outcome = { readonly machines: Machine[]; readonly converged: boolean } | { readonly error: Error };

type Solved = { readonly machine: Machine; readonly converged: boolean } | { readonly error: PackedError };

interface Course {
  readonly training: TrainingSet;
  readonly origin: Float64Array;
  readonly candidates: readonly Settings[];
}

/** Multiplications in one kernel row that repay the wait for other threads. */
const SPREAD_ROW_WORK = 2 ** 17;

/** Candidates with the same kernel should be adjacent, so that they find its matrix in the cache. */
export function trainMachines(course: Course, threads: Threads): Outcome[] {
  const { training, candidates } = course;
  const each = Math.max(1, classPairs(training.classes.length).length);
  const count = candidates.length * each;
  const solved = count > 1 ? runJob(threads, trainingJob, course, count) : [new Trainer(course, threads).solve(0)];
  return candidates.map((_, candidate) => {
    const machines: Machine[] = [];
    let converged = true;
    for (const result of solved.slice(candidate * each, (candidate + 1) * each)) {
      if ('error' in result) return { error: unpackError(result.error) };
      machines.push(result.machine);
      converged &&= result.converged;
    }
    return { machines, converged };
  });
}

const trainingJob = defineJob('svm-training', (course: Course) => {
  let trainer: Trainer | undefined;
  return (item) => {
    if (!trainer?.hasMemory()) trainer = new Trainer(course, ONE_THREAD);
    return trainer.solve(item);
  };
});

/** Small fits pass one memory on, since a new one's pages are slow at first and its functions undo V8's optimising. */
const KEPT_BYTES = 2 ** 25;
let kept: { readonly space: Workspace<Exports>; readonly bottom: number; lease: number } | undefined;

function takeKeptMemory(): NonNullable<typeof kept> {
  if (!kept) {
    const space = wasm.open(KEPT_BYTES);
    kept = { space, bottom: space.top, lease: 0 };
  }
  kept.space.top = kept.bottom;
  kept.lease++;
  return kept;
}

/** One thread's memory and kernel matrix, kept from one machine to the next. */
class Trainer {
  private readonly pairs: readonly (readonly [number, number])[];
  private readonly members: readonly Int32Array[];
  private readonly plan: MatrixPlan;
  private readonly space: Workspace<Exports>;
  private readonly lease?: number;
  private readonly threads: Threads;
  /** Where each class starts among the rows of `whole`. */
  private readonly starts: readonly number[];
  /** Over all rows, class by class. Absent when that would overflow the cache and a pair of classes has fewer. */
  private readonly whole?: KernelMatrix;

  constructor(
    private readonly course: Course,
    threads: Threads,
  ) {
    const { candidates, training, origin } = course;
    const { x, y, classes } = training;
    this.members = classes.length ? rowsByCode(y) : [indexRange(x.rows)];
    let start = 0;
    this.starts = this.members.map((rows) => (start += rows.length) - rows.length);
    this.pairs = classPairs(classes.length);

    // Half for whole rows and half for the solver's shortened ones.
    const cacheBytes = candidates[0].cacheBytes / 2;
    const isWhole = classes.length <= 2 || cachedRows(cacheBytes, x.rows, x.rows) === x.rows;
    const kernelChanges = candidates.some(({ kernel }) => !sameKernel(kernel, candidates[0].kernel));
    const keepDots = isWhole && kernelChanges && 12 * x.rows ** 2 <= cacheBytes;
    this.plan = { rows: x.rows, features: x.columns.length, origin, cacheBytes, keepDots };
    const shared = threads.count > 1 && x.rows * x.columns.length >= SPREAD_ROW_WORK;
    this.threads = shared ? threads : ONE_THREAD;
    // Spare room covers the rounding of smaller problems' caches, and the scores of calibration.
    const variables = classes.length ? x.rows : 2 * x.rows;
    const bytes = KernelMatrix.bytes(this.plan) + solverBytes(this.plan, variables) + 256 * x.rows;
    if (shared || bytes > KEPT_BYTES) this.space = wasm.open(bytes, { shared });
    else ({ space: this.space, lease: this.lease } = takeKeptMemory());
    if (isWhole) this.whole = new KernelMatrix(this.space, this.plan, x.columns, concatenateRows(this.members));
  }

  hasMemory(): boolean {
    return this.lease === undefined || this.lease === kept?.lease;
  }

  solve(item: number): Solved {
    const each = Math.max(1, this.pairs.length);
    const settings = this.course.candidates[Math.floor(item / each)];
    const { top } = this.space;
    try {
      return this.pairs.length ? this.separate(this.pairs[item % each], settings) : this.regress(settings);
    } catch (error) {
      return { error: packError(error) };
    } finally {
      this.space.top = top;
    }
  }

  private regress(settings: Settings): Solved {
    const matrix = this.whole!;
    const dual = regressionDual(this.course.training.y, settings.costs[0], settings.epsilon);
    return this.using(matrix, settings, () => {
      const { coefficients, intercept, converged } = solveDual(this.space, matrix, dual, settings);
      return { machine: { ...nonZero(coefficients, 1), intercept }, converged };
    });
  }

  private separate([first, second]: readonly [number, number], settings: Settings): Solved {
    const { x } = this.course.training;
    const firsts = this.members[first].length;
    const rows = concatenateRows([this.members[first], this.members[second]]);
    const places = indexRange(rows.length);
    if (this.whole) {
      for (let t = 0; t < rows.length; t++) places[t] += t < firsts ? this.starts[first] : this.starts[second] - firsts;
    }
    const matrix = this.whole ?? new KernelMatrix(this.space, { ...this.plan, rows: rows.length }, x.columns, rows);
    const { costs, calibrationSeed } = settings;
    const dual = classificationDual(places, firsts, costs[first], costs[second]);
    const solve = (problem: Dual) => solveDual(this.space, matrix, problem, settings);

    return this.using(matrix, settings, () => {
      const { coefficients, intercept, converged } = solve(dual);
      const byRow = new Float64Array(x.rows);
      for (let t = 0; t < rows.length; t++) byRow[rows[t]] = coefficients[dual.rows[t]];
      const machine = { ...nonZero(byRow, -1), intercept: -intercept };
      if (calibrationSeed === undefined) return { machine, converged };
      const scores = crossValidatedScores(dual, calibrationSeed, solve, (solution, held) =>
        this.score(matrix, dual.rows, solution, held),
      );
      const calibration = calibrate(
        scores.map((score) => -score),
        (t) => t >= firsts,
      );
      return { machine: { ...machine, calibration }, converged };
    });
  }

  private using(matrix: KernelMatrix, { kernel }: Settings, solve: () => Solved): Solved {
    matrix.useKernel(kernel);
    return this.threads.count > 1 ? matrix.withThreads(this.threads, solve) : solve();
  }

  /** The scores of the matrix's `held` rows, summed over the solution's `rows` in their order. */
  private score(matrix: KernelMatrix, rows: Int32Array, solution: DualSolution, held: Int32Array): Float64Array {
    const { space } = this;
    const sums = space.array(Float64Array, held.length).fill(solution.intercept);
    const indexes = space.copy(Int32Array, held).byteOffset;
    for (const row of rows) {
      const coefficient = solution.coefficients[row];
      if (coefficient)
        space.exports.addGathered(sums.byteOffset, matrix.row(row), indexes, coefficient, 0, held.length);
    }
    return sums.slice();
  }
}

function nonZero(byRow: Float64Array, sign: number): Pick<Machine, 'support' | 'coefficients'> {
  let count = 0;
  for (let row = 0; row < byRow.length; row++) count += Number(byRow[row] !== 0);
  const support = new Int32Array(count);
  const coefficients = new Float64Array(count);
  for (let row = 0, at = 0; at < count; row++) {
    if (byRow[row] === 0) continue;
    support[at] = row;
    coefficients[at++] = sign * byRow[row];
  }
  return { support, coefficients };
}
