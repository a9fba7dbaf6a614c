import { Cholesky } from '../../../../foundation/numeric/cholesky';
import { conjugateGradients } from '../../../../foundation/numeric/conjugate-gradients';
import { addScaled, diagonalOf, rowOf } from '../../../../foundation/numeric/vectors';
import type { Design } from './design';
import { formsWholeHessian, hessianBlocks } from './hessian';

/** Relative to the diagonal. It keeps steps finite along collinear columns, and does not move the optimum. */
const DAMPING = 1e-12;
/** Of conjugate gradients, for one Newton step. A step that is cut short is still downhill. */
const MAX_STEPS = 500;
/** A quadratic is solved by one run, and a restart would forget all that the run has learned. */
const MAX_QUADRATIC_STEPS = 5000;
/** Conjugate-gradient steps that even a fresh preconditioner of separate blocks needs. */
const USUAL_BLOCK_STEPS = 8;
/** A factor serves for another penalty within this ratio, or this small a share of the curvature. */
const NEAR = 5;
const SLIGHT = 1e-10;
/** Where a Hessian costs more steps than this, and this many multiplications, its diagonal is tried first. */
const DEAR_STEPS = 60;
const DEAR_WORK = 2 ** 26;
/** In the many directions that sparse rows hardly reach, the penalty is all the curvature, so their diagonal counts less. */
const LISTED_SHARE = 0.1;

/**
 * Newton steps by conjugate gradients. Forming the Hessian costs many passes over the rows, so an old one serves as the
 * preconditioner, from one step and one penalty to the next, until it has wasted about as much as a new one costs.
 */
export class SmoothStepper {
  private readonly whole: boolean;
  /** The cost of a new preconditioner, in conjugate-gradient steps. */
  private readonly renewalCost: number;
  private wasted = Infinity;
  /** The steps that the diagonal alone may still take before a Hessian is formed. */
  private diagonalSteps: number;
  private freshSteps = 0;
  private blocks: Float64Array[] = [];
  private readonly factors: Cholesky[] = [];
  private factorisedFor?: Float64Array;
  private means = new Float64Array();
  private diagonal: Float64Array = new Float64Array();

  constructor(private readonly design: Design) {
    const { outputs, size, shape } = design;
    this.whole = formsWholeHessian(design, false);
    const [grams, blocks, width] = this.whole
      ? [(outputs * (outputs + 1)) / 2, 1, outputs * size]
      : [outputs, outputs, size];
    const renewalWork = shape.gramSlices ? grams * shape.gramWork + (blocks * width ** 3) / 4 : 0;
    this.renewalCost = renewalWork / (shape.passWork + 8 * blocks * width ** 2);
    const isDear = renewalWork > Math.max(DEAR_WORK, DEAR_STEPS * shape.passWork);
    this.diagonalSteps = !shape.gramSlices ? Infinity : isDear ? (2 * renewalWork) / shape.passWork : 0;
  }

  /** Solves (H + diag(l2)) step = -gradient until the residual has shrunk by `reduction`. */
  step(gradient: Float64Array, l2: Float64Array, reduction: number, isPenalised: boolean): Float64Array {
    const { design } = this;
    // Without a penalty, collinear columns leave directions that only a factorisation keeps in hand.
    if (!isPenalised && design.shape.gramSlices) this.diagonalSteps = 0;
    const renew = this.blocks.length === 0 || this.wasted + 1 >= this.renewalCost / 2;
    if (renew) this.renew();
    const isNear = (old: number, j: number) =>
      Math.max(old, l2[j]) <= NEAR * Math.min(old, l2[j]) + SLIGHT * this.diagonal[j];
    if (!this.factorisedFor?.every(isNear)) this.factorise(l2);
    const downhill = gradient.map((value) => -value);
    const isExact = this.whole && this.blocks.length > 0;
    if (renew && isExact) return this.precondition(downhill);

    const times = (direction: Float64Array) => {
      const image = design.hessianTimes(direction);
      for (let j = 0; j < image.length; j++) image[j] += (l2[j] + DAMPING * this.diagonal[j]) * direction[j];
      return image;
    };
    const system = { times, precondition: (residual: Float64Array) => this.precondition(residual) };
    const unbroken = design.state.loss === 'squared' ? Math.min(MAX_QUADRATIC_STEPS, this.diagonalSteps) : 0;
    const limit = renew
      ? Math.max(MAX_STEPS, unbroken)
      : Math.min(MAX_STEPS, 2 * this.freshSteps + this.renewalCost + 1);
    const { solution, steps } = conjugateGradients(system, downhill, reduction, limit);
    this.diagonalSteps -= steps;
    if (renew) this.freshSteps = Math.max(steps, USUAL_BLOCK_STEPS);
    this.wasted += Math.max(0, steps - this.freshSteps);
    return solution;
  }

  private renew(): void {
    if (this.diagonalSteps <= 0) this.blocks = hessianBlocks(this.design, this.whole);
    else this.renewDiagonal();
    this.factorisedFor = undefined;
    this.wasted = 0;
  }

  /** The diagonal that the listed terms would have if they were centred, which parts them from the constant. */
  private renewDiagonal(): void {
    const { size, outputs, shape, intercept } = this.design;
    const diagonal = this.design.roughDiagonal();
    const means = new Float64Array(diagonal.length);
    const sums = intercept !== 'free' ? means : shape.valueCount ? this.design.curvedSums() : diagonal;
    for (let first = 0; first < outputs * size; first += size) {
      for (let j = first + shape.denseCount; j < first + size; j++) {
        means[j] = sums[j] / diagonal[first] || 0;
        diagonal[j] = LISTED_SHARE * Math.max(diagonal[j] - means[j] * sums[j], DAMPING * diagonal[j]);
      }
    }
    this.diagonal = diagonal;
    this.means = means;
  }

  private factorise(extra: Float64Array): void {
    this.factorisedFor = extra;
    if (this.blocks.length === 0) return;
    const width = extra.length / this.blocks.length;
    this.diagonal = new Float64Array(extra.length);
    this.blocks.forEach((block, k) => {
      const diagonal = diagonalOf(block, width);
      this.diagonal.set(diagonal, k * width);
      this.factors[k] ??= new Cholesky(width);
      this.factors[k].factoriseDamped(block, addScaled(diagonal, 1, rowOf(extra, k, width)), DAMPING);
    });
  }

  private precondition(residual: Float64Array): Float64Array {
    const result = this.withoutShift(residual.slice());
    if (this.factors.length) this.factors.forEach((factor, k) => factor.solve(rowOf(result, k, factor.size)));
    else this.divideByDiagonal(result);
    return this.withoutShift(result);
  }

  private divideByDiagonal(vector: Float64Array): void {
    const { diagonal, means } = this;
    const extra = this.factorisedFor!;
    const { size } = this.design;
    for (let first = 0; first < vector.length; first += size) {
      const constant = vector[first];
      let shift = 0;
      for (let j = first; j < first + size; j++) {
        vector[j] = (vector[j] - means[j] * constant) / (diagonal[j] + extra[j]);
        shift += means[j] * vector[j];
      }
      vector[first] -= shift;
    }
  }

  /** Adding the same to every class's weight changes no probability, and the optimum's weights add up to zero. */
  private withoutShift(vector: Float64Array): Float64Array {
    const { outputs, size } = this.design;
    for (let j = 0; outputs > 1 && j < size; j++) {
      let total = 0;
      for (let k = 0; k < outputs; k++) total += vector[k * size + j];
      for (let k = 0; k < outputs; k++) vector[k * size + j] -= total / outputs;
    }
    return vector;
  }
}
