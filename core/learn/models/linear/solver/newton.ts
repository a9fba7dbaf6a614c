import { sum } from '../../../../foundation/numeric/summary';
import { addScaled, dot, largestMagnitude } from '../../../../foundation/numeric/vectors';
import type { Design } from './design';
import { formsWholeHessian, hessianBlocks } from './hessian';
import { l1Step, type Penalties } from './l1-step';
import { SmoothStepper } from './smooth-step';

/** Only a guard, after which the fit warns that it stopped short. */
const MAX_ITERATIONS = 500;
/** A step this small is the last; the error left after it is smaller by far. */
const SMALL_STEP = 1e-5;
/** Relative changes in the objective that rounding hides. */
const OBJECTIVE_NOISE = 1e-13;
/** A gain below this share of the objective, or of the total weight, cannot change a double. */
const NEGLIGIBLE_GAIN = 1e-16;
/** Without a penalty, separable rows pull their weights to infinity: stop when the mean loss gains no more than this. */
const NEGLIGIBLE_UNPENALISED_GAIN = 1e-12;
/** Block by block, l1 steps only creep along directions in which the objective is flat: stop at this relative gain. */
const CREEPING_GAIN = 1e-9;
/** While steps gain less than this share, and ever less, a smooth loss's Hessian hardly changes and is kept. */
const SETTLED_GAIN = 1e-4;
/** Keeps a term whose rows have no curvature from making the Hessian singular. Relative to the mean row weight. */
const LEAST_CURVATURE = 1e-13;
/** A last step is not tried out first, so it must be short. */
const SAFE_STEP = 2;
/** Armijo's usual constant. Each backtrack at least halves the step, so sixty leave nothing of it. */
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 60;
/** Past these a Hessian's blocks take over 256 MB, or too long to factorise, and its diagonal must do. */
const MAX_HESSIAN_NUMBERS = 2 ** 25;
const MAX_HESSIAN_TERMS = 2500;

/** The strengths of Σ|w| and ½ Σw² beside the summed loss. */
export interface Penalty {
  readonly l1: number;
  readonly l2: number;
}

interface Minimum {
  readonly solution: Float64Array;
  /** Without the penalty, and from just before the last step. */
  readonly loss: number;
  readonly converged: boolean;
}

export function hessianFits(terms: number, outputs: number): boolean {
  return terms <= MAX_HESSIAN_TERMS && outputs * terms ** 2 <= MAX_HESSIAN_NUMBERS;
}

/**
 * Newton's method with a backtracking line search, proximal when there is an l1 penalty. It reaches the optimum in a
 * few steps however the columns are scaled, where gradient methods stall.
 */
export class Newton {
  private stepper: SmoothStepper;

  constructor(private readonly design: Design) {
    this.stepper = new SmoothStepper(design);
  }

  /** Call when the targets or the loss's shape have changed, or to repeat exactly what a new solver would do. */
  reset(): void {
    this.stepper = new SmoothStepper(this.design);
  }

  minimise(penalty: Penalty, start: Float64Array, smallStep = SMALL_STEP): Minimum {
    const { design } = this;
    const factors = start.map((_, j) => design.penaltyFactors[j % design.size]);
    const totalWeight = sum(design.state.weights);
    const penalties = { l1: factors.map((f) => penalty.l1 * f), l2: factors.map((f) => penalty.l2 * f * f) };
    const curvatures = penalties.l2.map((value) => value + (LEAST_CURVATURE * totalWeight) / design.shape.rows);
    const leastGain = totalWeight * (penalty.l1 + penalty.l2 > 0 ? NEGLIGIBLE_GAIN : NEGLIGIBLE_UNPENALISED_GAIN);
    const canCreep = penalty.l1 > 0 && !formsWholeHessian(design, true);

    let point = this.pointAt(start, penalties);
    // One step can solve a quadratic, and conjugate gradients are quickest when they are not restarted.
    const isQuadratic = design.state.loss === 'squared';
    let reduction = isQuadratic ? smallStep : 0.1;
    let restraint = 0;
    let lastGain = Infinity;
    let hessian: Float64Array[] | undefined;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const { solution, gradient, objective, loss } = point;
      const restrained = curvatures.map((value) => value + restraint);
      if (penalty.l1 > 0 && !hessian) hessian = hessianBlocks(design, formsWholeHessian(design, true));
      const step = hessian
        ? l1Step(design, hessian, solution, gradient, { l1: penalties.l1, l2: restrained }, reduction)
        : this.stepper.step(gradient, restrained, reduction, penalty.l2 > 0);
      const end = addScaled(solution.slice(), 1, step);
      const shrinking = end.map((value, j) => Math.abs(solution[j]) - Math.abs(value));
      const gain = -dot(gradient, step) + dot(penalties.l1, shrinking);
      // A step is small beside the penalised weights, or beside 1 if they are larger.
      const scale = Math.min(1, largestMagnitude(end.map((value, j) => (factors[j] ? value : 0))));
      const noise = OBJECTIVE_NOISE * (Math.abs(objective) + totalWeight / 100);
      const isSmall = largestMagnitude(step) <= smallStep * scale;
      // Only an l1 step holds on to the Hessian here; the stepper keeps its own.
      const hasSettled = design.state.loss === 'logistic' && gain < Math.min(SETTLED_GAIN * objective, lastGain / 100);
      if (!hasSettled) hessian = undefined;
      const isCreeping = canCreep && gain > lastGain / 5 && gain <= CREEPING_GAIN * objective;
      lastGain = gain;
      if (isSmall || isCreeping || gain <= Math.max(leastGain, NEGLIGIBLE_GAIN * Math.abs(objective))) {
        if (restraint > 0) {
          restraint = 0;
          continue;
        }
        const isDownhill = gain > -noise;
        const isSafe = isSmall || (isDownhill && largestMagnitude(step) < SAFE_STEP);
        return { solution: isSafe ? end : solution, loss, converged: isSmall || isDownhill };
      }

      let length = 1;
      for (let backtracks = 0; ; backtracks++) {
        point = this.pointAt(length === 1 ? end : addScaled(solution.slice(), length, step), penalties);
        const rise = point.objective - objective;
        if (rise <= noise - SUFFICIENT_DECREASE * length * gain) break;
        if (backtracks === MAX_BACKTRACKS) return { solution, loss, converged: false };
        // The minimum of the parabola through what is known, within bounds.
        length *= Math.min(0.5, Math.max(0.1, (gain * length) / (2 * (rise + gain * length)) || 0));
      }
      // Levenberg's restraint: extra curvature after a step overshoots, fading as full steps succeed. It reins in the
      // weights of rare classes and categories, for which shortening the whole step would hold back all the others.
      const curvature = gain / dot(step, step);
      if (length < 1) restraint = Math.max(2 * restraint, (curvature * (1 / length - 1)) / 8);
      else restraint = restraint < curvature / 1000 ? 0 : restraint / 4;
      // An inexact Newton method: the nearer the optimum, the more exactly the next step is solved for.
      reduction = isQuadratic ? 0.1 : Math.min(0.2, Math.max(0.02, (gain / Math.abs(objective)) ** 0.25));
    }
    return { solution: point.solution, loss: point.loss, converged: false };
  }

  private pointAt(solution: Float64Array, { l1, l2 }: Penalties) {
    const { loss, gradient } = this.design.evaluate(solution);
    let objective = loss;
    for (let j = 0; j < solution.length; j++) {
      objective += l1[j] * Math.abs(solution[j]) + (l2[j] * solution[j] ** 2) / 2;
      gradient[j] += l2[j] * solution[j];
    }
    return { solution, loss, objective, gradient };
  }
}
