import { semidefiniteEigenpairs } from '../../../foundation/numeric/eigen';
import { L1Quadratic } from '../../../foundation/numeric/l1-quadratic';
import { semidefiniteSolver, type SemidefiniteSolver } from '../../../foundation/numeric/semidefinite';
import { sum } from '../../../foundation/numeric/summary';
import { addScaled, combine, dot, plusDiagonal, rowOf } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import { columnMeans, meanOf } from '../matrix';
import type { Coefficients, Matrix } from '../model';
import { linearScores } from './fitted';
import { rowProducts } from './row-products';
import type { Solved } from './solved';
import { type Design, withDesign } from './solver/design';
import { Newton, type Penalty } from './solver/newton';
import { MAX_COLUMNS_AT_ONCE, solveOnWorkingSet } from './solver/working-set';

/** Rows and columns from which conjugate gradients are quicker than a factorisation. */
const ITERATIVE_FROM = 1500;
/** The same for text, whose passes cost next to nothing. */
const ITERATIVE_FROM_SPARSE = 300;
/** Finer than Newton's usual one, since the answer stands in for an exact solution. */
const SMALL_STEP = 1e-9;

/** The penalty stands beside half the sum of squared errors. */
export interface LeastSquaresSettings extends Penalty {
  readonly positive: boolean;
  /** Singular values below this share of the largest count as zero. */
  readonly cutoff?: number;
  /** With an l1 penalty, weights to start from: those of a slightly stronger penalty save most of the work. */
  readonly start?: Float64Array;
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
    private readonly rowWeights?: Float64Array,
  ) {
    this.columnMeans = hasIntercept ? columnMeans(x, rowWeights) : new Float64Array(x.columns.length);
    const targetMean = (this.targetMean = hasIntercept ? meanOf(y, rowWeights) : 0);
    this.centredTarget = y.map((value) => value - targetMean);
  }

  solve(settings: LeastSquaresSettings): Solved {
    const { x, y, hasIntercept, threads } = this;
    const { l1, l2, positive, start } = settings;
    if (l1 === 0 && !positive) {
      const isText = x.sparse?.some((column) => column?.values.some((value) => value !== column.values[0]));
      const iterativeFrom = isText ? ITERATIVE_FROM_SPARSE : ITERATIVE_FROM;
      if (l2 > 0 && Math.min(x.rows, x.columns.length) >= iterativeFrom) return this.solveIteratively(l2);
      const isWide = x.columns.length > Math.max(x.rows, MAX_COLUMNS_AT_ONCE);
      return { coefficients: isWide ? this.solveByRows(settings) : this.solveByColumns(settings), converged: true };
    }
    return solveOnWorkingSet(x, {
      l1,
      positive,
      start,
      solve: (part, chosen) => {
        const problem = part === x ? this : new LeastSquares(part, y, hasIntercept, threads, this.rowWeights);
        return problem.solveSparse(l1, l2, positive, start && Float64Array.from(chosen, (j) => start[j]));
      },
      derivatives: (coefficients, part) => [this.weighted(addScaled(linearScores(coefficients, part), -1, y))],
    });
  }

  /** The normal equations. Where they are ill-conditioned, one correction from the true residuals restores the digits. */
  private solveByColumns({ l2, cutoff }: LeastSquaresSettings): Coefficients {
    const { gram, moments } = this.normalEquations();
    const solver = solverFor(gram, moments.length, l2, cutoff);
    const weights = solver.solve(moments);
    if (!solver.accurate) {
      const residuals = addScaled(this.y.slice(), -1, linearScores(this.withIntercept(weights), this.x));
      addScaled(weights, 1, solver.solve(addScaled(this.timesColumns(this.weighted(residuals)), -l2, weights)));
    }
    return this.withIntercept(weights);
  }

  /** With more columns than rows, the weights are a combination of the rows and the smaller system is theirs. */
  private solveByRows({ l2, cutoff }: LeastSquaresSettings): Coefficients {
    const { x, columnMeans: centres } = this;
    // Weighted least squares is the plain kind on rows scaled by the roots of their weights.
    const scaled = (perRow: Float64Array) => perRow.map((value, row) => value * Math.sqrt(this.rowWeights?.[row] ?? 1));
    this.rowProducts ??= rowProducts(x, centres, scaled(new Float64Array(x.rows).fill(1)));
    const solver = solverFor(this.rowProducts, x.rows, l2, cutoff);
    // Repeated rows with different targets make the system inconsistent, which only the eigenvectors can put right.
    const { solve } = solver.accurate ? solver : solverFor(this.rowProducts, x.rows, l2, cutoff ?? 0);
    return this.withIntercept(this.timesColumns(scaled(solve(scaled(this.centredTarget)))));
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
        if (this.rowWeights) design.state.weights.set(this.rowWeights);
        return work(design);
      },
    );
  }

  private solveSparse(l1: number, l2: number, positive: boolean, start?: Float64Array): Solved {
    const { gram, moments } = this.normalEquations();
    const filled = (value: number) => new Float64Array(moments.length).fill(value);
    const hessian = plusDiagonal(gram, filled(l2));
    const quadratic = new L1Quadratic(hessian, filled(l1), positive);
    const [solution, gradient] = [start ?? filled(0), moments.map((value) => -value)];
    start?.forEach((weight, j) => weight && addScaled(gradient, weight, rowOf(hessian, j, start.length)));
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
      const totalWeight = sum(design.state.weights);
      for (let i = first; i < size; i++) {
        const { column, scale } = terms[i];
        const termMean = hasIntercept ? products[i] / totalWeight : 0;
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

  private weighted(perRow: Float64Array): Float64Array {
    const { rowWeights } = this;
    return rowWeights ? perRow.map((value, row) => value * rowWeights[row]) : perRow;
  }

  private timesColumns(perRow: Float64Array): Float64Array {
    const { columns, sparse } = this.x;
    const rowTotal = sum(perRow);
    return this.columnMeans.map((centre, j) => {
      let total = 0;
      if (sparse?.[j]) {
        const { fill, rows, values } = sparse[j];
        for (let i = 0; i < rows.length; i++) total += (values[i] - fill) * perRow[rows[i]];
        return total + (fill - centre) * rowTotal;
      }
      const values = columns[j];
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
  const amountsFor = (b: Float64Array) => kept.map(({ value, vector }) => dot(vector, b) / (value + l2));
  return { accurate: false, solve: (b) => combine(vectors, amountsFor(b), size) };
}
