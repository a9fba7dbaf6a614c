import { InputError } from '../../../foundation/base/errors';
import { orthonormalise } from '../../../foundation/numeric/orthogonal';
import { PivotedCholesky } from '../../../foundation/numeric/semidefinite';
import { sum } from '../../../foundation/numeric/summary';
import { projectOut, rowOf, steadyMean } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import type { Coefficients, Matrix } from '../model';
import { classTotals, weightPerRow } from '../weights';
import { predictProbabilities } from './fitted';
import type { Solved } from './solved';
import { type Design, withDesign } from './solver/design';
import { hessianFits, Newton, type Penalty } from './solver/newton';
import type { Intercept } from './solver/terms';
import { MAX_COLUMNS_AT_ONCE, solveOnWorkingSet } from './solver/working-set';

export interface LogisticProblem {
  readonly x: Matrix;
  readonly y: Float64Array;
  /** One for each class. */
  readonly classWeights: Float64Array;
  /** One for each row, besides its class's. */
  readonly weights?: Float64Array;
  readonly intercept: Intercept;
  readonly threads: Threads;
}

export interface LogisticFit extends Solved {
  /** No penalty, and a boundary that gets every row right, so the weights have no finite optimum. */
  readonly separated: boolean;
}

export function penaltyFor(C: number, l1Ratio: number): Penalty {
  return { l1: l1Ratio / C, l2: (1 - l1Ratio) / C };
}

/** Fits each penalty, from the strongest to the weakest so that one optimum is a good start for the next. */
export function fitLogisticPath(problem: LogisticProblem, penalties: readonly Penalty[]): LogisticFit[] {
  const fits: LogisticFit[] = [];
  const strength = (index: number) => penalties[index].l1 + penalties[index].l2;
  const order = [...penalties.keys()].sort((a, b) => strength(b) - strength(a));
  const isWideAndSparse = (index: number) => penalties[index].l1 > 0 && problem.x.columns.length > MAX_COLUMNS_AT_ONCE;
  const together = order.filter((index) => !isWideAndSparse(index));
  const narrow = together.map((index) => penalties[index]);
  if (narrow.length) fitInOrder(problem, narrow).forEach((fit, at) => (fits[together[at]] = fit));
  for (const index of order.filter(isWideAndSparse)) {
    fits[index] = solveOnWorkingSet(problem.x, {
      l1: penalties[index].l1,
      solve: (x) => fitInOrder({ ...problem, x }, [penalties[index]])[0],
      derivatives: (coefficients, x) => derivativesAt(coefficients, { ...problem, x }),
    });
  }
  return fits;
}

function fitInOrder(problem: LogisticProblem, penalties: readonly Penalty[]): LogisticFit[] {
  const { x, y, classWeights, intercept, threads } = problem;
  const outputs = classWeights.length === 2 ? 1 : classWeights.length;
  const needsGram = (terms: number) => penalties.some(({ l1 }) => l1 > 0) || hessianFits(terms, outputs);
  const loss = outputs === 1 ? 'logistic' : 'softmax';
  return withDesign(x, { intercept, loss, outputs, threads, needsGram }, (design) => {
    const { targets, weights } = design.state;
    targets.set(y);
    weights.set(weightPerRow(problem, classWeights));
    const totals = classTotals({ y, weights, classes: classWeights });
    const lightest = problem.weights
      ? weights.reduce((least, weight) => Math.min(least, weight || least), Infinity)
      : Math.min(...classWeights);
    if (sum(totals) === 0) throw new InputError('Every class has a weight of zero; raise one in class_weight.');
    const cold = interceptsAlone(design, totals);
    const newton = new Newton(design);
    let previous = cold;
    return penalties.map((penalty) => {
      // Without an l2 part, collinear columns have many optima, and which is reached would depend on the start.
      if (penalty.l2 === 0) newton.reset();
      const { solution, loss, converged } = newton.minimise(penalty, penalty.l2 > 0 ? previous : cold);
      const isPenalised = penalty.l1 + penalty.l2 > 0;
      const separated = !isPenalised && loss < Math.LN2 * lightest;
      previous = solution;
      const coefficients = design.coefficients(solution);
      return {
        coefficients: centreIntercepts(
          isPenalised || (separated && design.size > x.rows) ? coefficients : shortest(coefficients, design),
        ),
        converged,
        separated,
      };
    });
  });
}

/** The optimum when every other weight is zero. */
function interceptsAlone({ size, outputs, intercept }: Design, totals: Float64Array): Float64Array {
  const start = new Float64Array(size * outputs);
  if (intercept === 'none' || totals.includes(0)) return start;
  const logs = totals.map(Math.log);
  if (outputs === 1) start[0] = logs[1] - logs[0];
  else logs.forEach((log, k) => (start[k * size] = log - steadyMean(logs)));
  return start;
}

function centreIntercepts({ weights, intercepts }: Coefficients): Coefficients {
  const shift = intercepts.length > 1 ? steadyMean(intercepts) : 0;
  return { weights, intercepts: intercepts.map((intercept) => intercept - shift) };
}

/**
 * Of the optima that collinear columns allow without a penalty, the one of least norm. Gradient methods that start
 * from zero reach the same, and it decides how an unseen category is scored.
 */
function shortest(coefficients: Coefficients, design: Design): Coefficients {
  const { size, outputs, state } = design;
  if (!design.shape.gramSlices) return coefficients;
  state.curvature.fill(0.5);
  const joined = ({ weights, intercepts }: Coefficients, k: number) =>
    Float64Array.from([intercepts[k], ...weights[k]]);
  const nullVectors = new PivotedCholesky(design.gram(), size).nullVectors().map((vector) => {
    const solution = new Float64Array(size * outputs);
    rowOf(solution, 0, size).set(vector);
    return joined(design.coefficients(solution), 0);
  });
  const nullSpace = orthonormalise(nullVectors);
  const rows = coefficients.weights.map((_, k) => projectOut(joined(coefficients, k), nullSpace));
  return { weights: rows.map((row) => row.slice(1)), intercepts: rows.map((row) => row[0]) };
}

function derivativesAt(coefficients: Coefficients, problem: LogisticProblem): Float64Array[] {
  const { x, y, classWeights } = problem;
  const weights = weightPerRow(problem, classWeights);
  const { probabilities } = predictProbabilities(coefficients, x);
  const classes = classWeights.length;
  return (classes === 2 ? [1] : [...classWeights.keys()]).map((k) =>
    y.map((label, row) => weights[row] * (probabilities[row * classes + k] - +(label === k))),
  );
}
