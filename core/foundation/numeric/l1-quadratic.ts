import { Cholesky } from './cholesky';
import { addScaled, diagonalOf, rowOf } from './vectors';

/** Lets a singular face be factorised; the step then runs along its null space until a variable reaches zero. */
const DAMPING = 1e-12;
/** Sweeps are cheap beside a Newton step, and a few settle most signs. */
const SWEEPS_PER_ROUND = 3;
/** Only a guard against cycling. */
const MAX_ROUNDS = 2000;
/** By how much, relatively, a zero variable's gradient may exceed its penalty through rounding. */
const SLACK = 1e-10;
/** The share of a face's variables that can be updated one by one for the cost of a new factor. */
const UPDATE_SHARE = 1 / 12;

/**
 * Minimises a quadratic plus Σ l1ⱼ |xⱼ|. Coordinate descent finds which variables are non-zero, and Newton steps on that
 * face (feature-sign search, Lee et al. 2006) then land on its exact minimum, which coordinate descent alone only
 * creeps towards on correlated columns. The face's factor is kept from one call to the next.
 */
export class L1Quadratic {
  private readonly factor: Cholesky;
  private face: number[] = [];

  constructor(
    /** Row-major, positive semidefinite. */
    private readonly hessian: Float64Array,
    private readonly l1: Float64Array,
    /** Whether no variable may be negative. */
    private readonly positive = false,
  ) {
    this.factor = new Cholesky(l1.length);
  }

  /** Moves `x` to the minimum and keeps the quadratic's `gradient` there in step, both in place. False if it stopped short. */
  minimise(x: Float64Array, gradient: Float64Array): boolean {
    const { l1, positive } = this;
    let previousSigns: Float64Array | undefined;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) if (!this.descendCoordinates(x, gradient)) break;
      this.factoriseFace(x);
      this.minimiseOnFace(x, gradient);
      const isOptimal = x.every(
        (value, j) => value !== 0 || (positive ? -gradient[j] : Math.abs(gradient[j])) <= l1[j] * (1 + SLACK),
      );
      // Coming back to the same face means that only rounding errors pull away from it.
      const signs = x.map(Math.sign);
      if (isOptimal || previousSigns?.every((sign, j) => sign === signs[j])) return true;
      previousSigns = signs;
    }
    return false;
  }

  /** One sweep of soft thresholding. Says whether any sign changed. */
  private descendCoordinates(x: Float64Array, gradient: Float64Array): boolean {
    const { hessian, l1, positive } = this;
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

  private isSigned(j: number): boolean {
    return this.positive || this.l1[j] > 0;
  }

  private factoriseFace(x: Float64Array): void {
    const { hessian, factor, face } = this;
    const size = x.length;
    const belongs = (j: number) => x[j] !== 0 || (!this.isSigned(j) && hessian[j * size + j] > 0);
    const members = [...x.keys()].filter(belongs);
    const known = new Set(face);
    const joining = members.filter((j) => !known.has(j));
    const leaving = face.length + joining.length - members.length;
    if (joining.length + leaving <= UPDATE_SHARE * members.length) {
      for (let at = face.length - 1; at >= 0; at--) if (!belongs(face[at])) this.leave(at);
      for (const j of joining) {
        const products = new Float64Array(face.length).map((_, at) => hessian[j * size + face[at]]);
        if (factor.append(products, hessian[j * size + j] * (1 + DAMPING))) face.push(j);
      }
      if (face.length === members.length) return;
    }
    const count = members.length;
    const part = new Float64Array(count * count);
    members.forEach((j, row) => {
      for (let column = 0; column <= row; column++) part[row * count + column] = hessian[j * size + members[column]];
    });
    factor.factoriseDamped(part, diagonalOf(part, count), DAMPING);
    this.face = members;
  }

  private leave(at: number): void {
    this.face.splice(at, 1);
    this.factor.remove(at);
  }

  /** Newton steps with the signs held. A variable that reaches zero leaves the face. */
  private minimiseOnFace(x: Float64Array, gradient: Float64Array): void {
    const { hessian, l1, face } = this;
    const from = x.slice();
    // Along a Newton step the slopes on the face shrink in proportion, so the whole gradient can wait until the end.
    const downhill = face.map((j) => -gradient[j] - l1[j] * Math.sign(x[j]));
    while (face.length > 0) {
      const step = this.factor.solve(new Float64Array(downhill));
      let length = 1;
      let leaving = -1;
      face.forEach((j, at) => {
        if (!this.isSigned(j) || (x[j] !== 0 && x[j] * (x[j] + length * step[at]) > 0)) return;
        length = x[j] === 0 ? 0 : -x[j] / step[at];
        leaving = at;
      });
      face.forEach((j, at) => {
        x[j] = at === leaving ? 0 : x[j] + length * step[at];
        downhill[at] *= 1 - length;
      });
      if (leaving < 0) break;
      downhill.splice(leaving, 1);
      this.leave(leaving);
    }
    x.forEach((value, j) => value !== from[j] && addScaled(gradient, value - from[j], rowOf(hessian, j, x.length)));
  }
}
