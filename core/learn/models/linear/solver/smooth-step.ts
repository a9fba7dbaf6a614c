import { Cholesky } from '../../../../foundation/numeric/cholesky';
import { conjugateGradients } from '../../../../foundation/numeric/conjugate-gradients';
import { addScaled, diagonalOf, rowOf } from '../../../../foundation/numeric/vectors';
import type { Design } from './design';
import { formsWholeHessian, hessianBlocks } from './hessian';

/** Relative to the diagonal. It keeps steps finite along collinear columns, and does not move the optimum. */
const DAMPING = 1e-12;
const MAX_STEPS = 500;
/** Conjugate-gradient steps that even a fresh preconditioner of separate blocks needs. */
const USUAL_BLOCK_STEPS = 8;
/** A factor serves for another penalty within this ratio, or this small a share of the curvature. */
const NEAR = 5;
const SLIGHT = 1e-10;

/**
 * Newton steps by conjugate gradients. Forming the Hessian costs many passes over the rows, so an old one serves as the
 * preconditioner, from one step and one penalty to the next, until it has wasted about as much as a new one costs.
 */
export class SmoothStepper {
  private readonly whole: boolean;
  /** The cost of a new preconditioner, in conjugate-gradient steps. */
  private readonly renewalCost: number;
  private wasted = Infinity;
  private freshSteps = 0;
  private blocks: Float64Array[] = [];
  private readonly factors: Cholesky[] = [];
  private factorisedFor?: Float64Array;
  private diagonal: Float64Array = new Float64Array();

  constructor(private readonly design: Design) {
    const { outputs, size, shape } = design;
    this.whole = formsWholeHessian(design, false);
    const [grams, blocks, width] = this.whole
      ? [(outputs * (outputs + 1)) / 2, 1, outputs * size]
      : [outputs, outputs, size];
    const stepWork = shape.passWork + 8 * blocks * width ** 2;
    this.renewalCost = shape.gramSlices ? (grams * shape.gramWork + (blocks * width ** 3) / 4) / stepWork : 0;
  }

  /** Solves (H + diag(l2)) step = -gradient until the residual has shrunk by `reduction`. */
  step(gradient: Float64Array, l2: Float64Array, reduction: number): Float64Array {
    const { design } = this;
    const renew = this.wasted + 1 >= this.renewalCost / 2;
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
    const limit = renew ? MAX_STEPS : Math.min(MAX_STEPS, 2 * this.freshSteps + this.renewalCost + 1);
    const { solution, steps } = conjugateGradients(system, downhill, reduction, limit);
    if (renew) this.freshSteps = Math.max(steps, USUAL_BLOCK_STEPS);
    this.wasted += Math.max(0, steps - this.freshSteps);
    return solution;
  }

  private renew(): void {
    if (this.design.shape.gramSlices) this.blocks = hessianBlocks(this.design, this.whole);
    else this.diagonal = this.design.roughDiagonal();
    this.factorisedFor = undefined;
    this.wasted = 0;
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
    else for (let j = 0; j < result.length; j++) result[j] /= this.diagonal[j] + this.factorisedFor![j];
    return this.withoutShift(result);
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
