import { semidefiniteEigenpairs } from '../../../foundation/numeric/eigen';
import { L1Quadratic } from '../../../foundation/numeric/l1-quadratic';
import { weightedGram } from '../../../foundation/numeric/products';
import { type SemidefiniteSolver, semidefiniteSolver } from '../../../foundation/numeric/semidefinite';
import { addScaled, combine, dot, meanSquare, plusDiagonal, steadyMean } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import type { Coefficients, Matrix } from '../model';
import { checkMeanSquare } from './magnitude';
import { linearScores } from './scores';
import { type Design, withDesign } from './solver/design';
import { Newton, type Penalty } from './solver/newton';
import { MAX_COLUMNS_AT_ONCE, type Solved, solveOnWorkingSet } from './solver/working-set';

/** Rows and columns from which conjugate gradients are quicker than a factorisation. */
const ITERATIVE_FROM = 1500;
const SMALL_STEP = 1e-9;

/** The penalty stands beside half the sum of squared errors. */
export interface LeastSquaresSettings extends Penalty {
  readonly positive: boolean;
  /** Singular values below this share of the largest count as zero. */
  readonly cutoff?: number;
}

/** Penalised least squares on one table. Its products are formed once and serve every penalty. */
export class LeastSquares {
  private readonly columnMeans: Float64Array;
  private readonly targetMean: number;
  private readonly centredTarget: Float64Array;
  private normal?: { gram: Float64Array; moments: Float64Array };
  private rowProducts?: Float64Array;

  constructor(
    private readonly x: Matrix,
    private readonly y: Float64Array,
    private readonly hasIntercept: boolean,
    private readonly threads: Threads,
  ) {
    this.columnMeans = Float64Array.from(x.columns, (values) => (hasIntercept ? steadyMean(values) : 0));
    const targetMean = (this.targetMean = hasIntercept ? steadyMean(y) : 0);
    this.centredTarget = y.map((value) => value - targetMean);
  }

  solve(settings: LeastSquaresSettings): Solved {
    const { x, y, hasIntercept, threads } = this;
    const { l1, l2, positive } = settings;
    if (l1 === 0 && !positive) {
      if (l2 > 0 && Math.min(x.rows, x.columns.length) >= ITERATIVE_FROM) return this.solveIteratively(l2);
      const isWide = x.columns.length > Math.max(x.rows, MAX_COLUMNS_AT_ONCE);
      return { coefficients: isWide ? this.solveByRows(settings) : this.solveByColumns(settings), converged: true };
    }
    return solveOnWorkingSet(x, {
      l1,
      positive,
      solve: (part) =>
        (part === x ? this : new LeastSquares(part, y, hasIntercept, threads)).solveSparse(l1, l2, positive),
      derivatives: (coefficients, part) => [addScaled(linearScores(coefficients, part), -1, y)],
    });
  }

  /** The normal equations. Where they are ill-conditioned, one correction from the true residuals restores the digits. */
  private solveByColumns({ l2, cutoff }: LeastSquaresSettings): Coefficients {
    const { gram, moments } = this.normalEquations();
    const solver = solverFor(gram, moments.length, l2, cutoff);
    const weights = solver.solve(moments);
    if (!solver.accurate) {
      const residuals = addScaled(this.y.slice(), -1, linearScores(this.withIntercept(weights), this.x));
      addScaled(weights, 1, solver.solve(addScaled(this.timesColumns(residuals), -l2, weights)));
    }
    return this.withIntercept(weights);
  }

  /** With more columns than rows, the weights are a combination of the rows and the smaller system is theirs. */
  private solveByRows({ l2, cutoff }: LeastSquaresSettings): Coefficients {
    const { x, columnMeans } = this;
    x.columns.forEach((values, j) => checkMeanSquare(meanSquare(values, columnMeans[j]), x, j));
    this.rowProducts ??= weightedGram(
      Array.from({ length: x.rows }, (_, row) => columnMeans.map((centre, j) => x.columns[j][row] - centre)),
    );
    const solver = solverFor(this.rowProducts, x.rows, l2, cutoff);
    // Repeated rows with different targets make the system inconsistent, which only the eigenvectors can put right.
    const { solve } = solver.accurate ? solver : solverFor(this.rowProducts, x.rows, l2, cutoff ?? 0);
    return this.withIntercept(this.timesColumns(solve(this.centredTarget)));
  }

  private solveIteratively(l2: number): Solved {
    return this.withTarget(false, (design) => {
      const { solution, converged } = new Newton(design).minimise(
        { l1: 0, l2 },
        new Float64Array(design.size),
        SMALL_STEP,
      );
      return { coefficients: this.withIntercept(design.coefficients(solution).weights[0]), converged };
    });
  }

  private withTarget<Result>(needsGram: boolean, work: (design: Design) => Result): Result {
    const intercept = this.hasIntercept ? 'free' : 'none';
    return withDesign(
      this.x,
      { intercept, loss: 'squared', outputs: 1, threads: this.threads, needsGram: () => needsGram },
      (design) => {
        design.state.targets.set(this.centredTarget);
        return work(design);
      },
    );
  }

  private solveSparse(l1: number, l2: number, positive: boolean): Solved {
    const { gram, moments } = this.normalEquations();
    const filled = (value: number) => new Float64Array(moments.length).fill(value);
    const quadratic = new L1Quadratic(plusDiagonal(gram, filled(l2)), filled(l1), positive);
    const [solution, gradient] = [filled(0), moments.map((value) => -value)];
    // The second call removes the error that rounding and damping left in the first.
    const converged = quadratic.minimise(solution, gradient) && quadratic.minimise(solution, gradient);
    return { coefficients: this.withIntercept(solution), converged };
  }

  /** XᵀX and Xᵀy of the centred columns. */
  private normalEquations() {
    const { x, hasIntercept } = this;
    return (this.normal ??= this.withTarget(true, (design) => {
      const { terms, size } = design;
      const { gradient } = design.evaluate(new Float64Array(size));
      const products = design.gram();
      const width = x.columns.length;
      const gram = new Float64Array(width * width);
      const moments = new Float64Array(width);
      const first = hasIntercept ? 1 : 0;
      for (let i = first; i < size; i++) {
        const { column, scale } = terms[i];
        const termMean = hasIntercept ? products[i] / x.rows : 0;
        moments[column] = -(gradient[i] - termMean * gradient[0]) * scale;
        for (let j = first; j <= i; j++) {
          const other = terms[j];
          const product = (products[i * size + j] - termMean * products[j]) * scale * other.scale;
          gram[column * width + other.column] = gram[other.column * width + column] = product;
        }
      }
      return { gram, moments };
    }));
  }

  private timesColumns(perRow: Float64Array): Float64Array {
    return this.columnMeans.map((centre, j) => {
      const values = this.x.columns[j];
      let total = 0;
      for (let row = 0; row < values.length; row++) total += (values[row] - centre) * perRow[row];
      return total;
    });
  }

  private withIntercept(weights: Float64Array): Coefficients {
    return { weights: [weights], intercepts: [this.targetMean - dot(weights, this.columnMeans)] };
  }
}

function solverFor(products: Float64Array, size: number, l2: number, cutoff?: number): SemidefiniteSolver {
  if (cutoff === undefined) return semidefiniteSolver(plusDiagonal(products, new Float64Array(size).fill(l2)), size);
  const pairs = semidefiniteEigenpairs(products, size);
  const kept = pairs.filter(({ value }) => value > cutoff ** 2 * pairs[0].value);
  const vectors = kept.map(({ vector }) => vector);
  const solve = (b: Float64Array) =>
    combine(
      vectors,
      kept.map(({ value, vector }) => dot(vector, b) / (value + l2)),
      size,
    );
  return { accurate: false, solve };
}
