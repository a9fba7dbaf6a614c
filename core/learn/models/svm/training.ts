import wasm, { type Exports } from '../../../../build/kernels/svm';
import { InputError, type PackedError, packError, unpackError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/text';
import type { Workspace } from '../../../foundation/numeric/kernel';
import { indexRange } from '../../../foundation/numeric/random';
import { defineJob, ONE_THREAD, runJob, type Threads } from '../../../foundation/threads/job';
import { affordableThreads } from '../../../foundation/threads/memory-figures';
import { concatenateRows, rowsByCode } from '../../evaluation/strata';
import { fitSigmoid } from '../calibration-curves';
import type { TrainingSet } from '../model';
import { classTotals } from '../weights';
import { classificationDual, crossValidatedScores, regressionDual, weighDual } from './duals';
import { classPairs } from './fitted';
import { type KernelFunction, sameKernel } from './kernel-function';
import { cachedRows, KernelMatrix, type MatrixPlan } from './kernel-matrix';
import type { Machine } from './machines';
import { type Dual, type DualSolution, solveDual, solverBytes, type Stopping } from './smo';

/** One candidate's parameters, resolved against the training rows. */
export interface SvmSettings extends Stopping {
  readonly kernel: KernelFunction;
  /** C for each class, or alone for regression. */
  readonly costs: Float64Array;
  readonly epsilon: number;
  readonly cacheBytes: number;
  /** Present if probabilities are wanted. */
  readonly calibrationSeed?: number;
}

/** A machine for each pair of classes, or one for regression, with their support as training rows. */
type TrainedMachines = { readonly machines: Machine[]; readonly converged: boolean } | { readonly error: Error };

type Solved = { readonly machine: Machine; readonly converged: boolean } | { readonly error: PackedError };

/** Several candidates to train on the same rows. */
interface Course {
  readonly training: TrainingSet;
  readonly origin: Float64Array;
  readonly candidates: readonly SvmSettings[];
}

/** Multiplications in one kernel row that repay the wait for other threads. */
const SPREAD_ROW_WORK = 2 ** 17;

/** Where LIBSVM stops fitting its Platt curves. */
const FLAT_GRADIENT = 1e-5;

/** Candidates with the same kernel should be adjacent, so that they find its matrix in the cache. */
export function trainMachines(course: Course, threads: Threads): TrainedMachines[] {
  const { training, candidates } = course;
  const weightless = classTotals(training).indexOf(0);
  if (weightless >= 0)
    throw new InputError(
      `Every ${quote(training.classes[weightless])} row being fitted has weight 0; filter that class out.`,
    );
  const each = Math.max(1, classPairs(training.classes.length).length);
  const count = candidates.length * each;
  const mostThreads = affordableThreads(
    threads.count,
    trainerBytes(course) + 8 * training.x.rows * training.x.columns.length,
  );
  const solved = count > 1 ? runJob(threads, trainingJob, course, count, mostThreads) : [solveOne(course, threads)];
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

function solveOne(course: Course, threads: Threads): Solved {
  const trainer = new Trainer(course, threads);
  try {
    return trainer.solve(0);
  } finally {
    trainer.close();
  }
}

const trainingJob = defineJob('svm-training', (course: Course) => {
  const trainer = new Trainer(course, ONE_THREAD);
  return Object.assign((item: number) => trainer.solve(item), { finish: () => trainer.close() });
});

/** `isWhole`: one matrix covers the rows of every class. */
function matrixPlan({ candidates, training: { x, classes }, origin }: Course): MatrixPlan & { isWhole: boolean } {
  // Half for whole rows and half for the solver's shortened ones.
  const cacheBytes = candidates[0].cacheBytes / 2;
  const isWhole = classes.length <= 2 || cachedRows(cacheBytes, x.rows, x.rows) === x.rows;
  const kernelChanges = candidates.some(({ kernel }) => !sameKernel(kernel, candidates[0].kernel));
  const keepDots = isWhole && kernelChanges && 12 * x.rows ** 2 <= cacheBytes;
  return { rows: x.rows, features: x.columns.length, origin, cacheBytes, keepDots, isWhole };
}

function trainerBytes(course: Course): number {
  const plan = matrixPlan(course);
  const variables = course.training.classes.length ? plan.rows : 2 * plan.rows;
  // Spare room covers the rounding of smaller problems' caches, and the scores of calibration.
  return KernelMatrix.bytes(plan) + solverBytes(plan, variables) + 256 * plan.rows;
}

/** One thread's memory and kernel matrix, kept from one machine to the next. */
class Trainer {
  private readonly pairs: readonly (readonly [number, number])[];
  private readonly members: readonly Int32Array[];
  private readonly plan: MatrixPlan;
  private readonly space: Workspace<Exports>;
  private readonly threads: Threads;
  /** Each class's rows of `whole`. */
  private readonly places: readonly Int32Array[];
  /** Over all rows, class by class. Absent when that would overflow the cache and a pair of classes has fewer. */
  private readonly whole?: KernelMatrix;

  constructor(
    private readonly course: Course,
    threads: Threads,
  ) {
    const { x, y, classes } = course.training;
    this.members = classes.length ? rowsByCode(y) : [indexRange(x.rows)];
    let start = 0;
    const everyPlace = indexRange(x.rows);
    this.places = this.members.map((rows) => everyPlace.subarray(start, (start += rows.length)));
    this.pairs = classPairs(classes.length);
    const { isWhole, ...plan } = matrixPlan(course);
    this.plan = plan;
    this.threads = x.rows * x.columns.length >= SPREAD_ROW_WORK ? threads : ONE_THREAD;
    this.space = wasm.open(trainerBytes(course));
    if (isWhole) this.whole = new KernelMatrix(this.space, plan, x.columns, concatenateRows(this.members));
  }

  close(): void {
    this.space.close();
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

  private regress(settings: SvmSettings): Solved {
    const matrix = this.whole!;
    const { y, weights } = this.course.training;
    const plain = regressionDual(y, settings.costs[0], settings.epsilon);
    const dual = weights ? weighDual(plain, (t) => weights[plain.rows[t]]) : plain;
    return this.using(matrix, settings, () => {
      const { coefficients, intercept, converged } = solveDual(this.space, matrix, dual, settings);
      return { machine: { ...nonZero(coefficients, 1), intercept }, converged };
    });
  }

  private separate([first, second]: readonly [number, number], settings: SvmSettings): Solved {
    const { x, weights } = this.course.training;
    const firsts = this.members[first].length;
    const rows = concatenateRows([this.members[first], this.members[second]]);
    const places = this.whole ? concatenateRows([this.places[first], this.places[second]]) : indexRange(rows.length);
    const matrix = this.whole ?? new KernelMatrix(this.space, { ...this.plan, rows: rows.length }, x.columns, rows);
    const { costs, calibrationSeed } = settings;
    const plain = classificationDual(places, firsts, costs[first], costs[second]);
    const dual = weights ? weighDual(plain, (t) => weights[rows[t]]) : plain;
    const solve = (problem: Dual) => solveDual(this.space, matrix, problem, settings);

    return this.using(matrix, settings, () => {
      const { coefficients, intercept, converged } = solve(dual);
      const machine = { ...nonZero(byTrainingRow(coefficients, places, rows, x.rows), -1), intercept: -intercept };
      if (calibrationSeed === undefined) return { machine, converged };
      const scores = crossValidatedScores(dual, calibrationSeed, solve, (solution, held) =>
        this.score(matrix, dual.rows, solution, held),
      );
      const hits = dual.targets.map((target) => Number(target < 0));
      const calibration = fitSigmoid(
        { scores: scores.map((score) => -score), hits, weights: hits.map(() => 1) },
        FLAT_GRADIENT,
      );
      return { machine: { ...machine, calibration }, converged };
    });
  }

  private using(matrix: KernelMatrix, { kernel }: SvmSettings, solve: () => Solved): Solved {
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

function byTrainingRow(coefficients: Float64Array, places: Int32Array, rows: Int32Array, count: number): Float64Array {
  const byRow = new Float64Array(count);
  for (let t = 0; t < rows.length; t++) byRow[rows[t]] = coefficients[places[t]];
  return byRow;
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
