import * as z from 'zod';
import { mean } from '../../../foundation/numeric/summary';
import { dot } from '../../../foundation/numeric/vectors';
import { ignoredParams } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients, Matrix, TrainingSet } from '../model';
import { totalWeight } from '../weights';
import { fitIntercept, interceptScaling, inverseStrength, solverSetting, solverSettings } from './params';
import { constantFit, type LinearFit, type LinearProblem, minimiseRowLoss } from './reweighted';
import { coefficientsOrWarn } from './solved';

/** These play the parts that they do for LinearSVC, in units of the target. */
const MAX_MULTIPLIER_UPDATES = 100;
const SHARPENING = 4;
const MAX_SHARPNESS = 1e6;
const DUALITY_GAP = 1e-11;

export const LinearSVR = defineModel({
  type: 'LinearSVR',
  task: 'regression',
  family: 'Support vectors',
  summary:
    'Fits a straight line that ignores small errors and counts the others by their size. It stays quick on large or wide tables, and resists outliers in the target.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  suggestedGrid: { C: { logspace: [-2, 3, 6] } },
  params: () => ({
    C: inverseStrength(),
    epsilon: z.number().min(0).default(0).describe('Errors up to this size, in the target’s unit, cost nothing.'),
    loss: z
      .enum(['epsilon_insensitive', 'squared_epsilon_insensitive'])
      .default('epsilon_insensitive')
      .describe('What a larger error costs: its excess over epsilon, or the square of that.'),
    fit_intercept: fitIntercept(),
    intercept_scaling: interceptScaling(),
    dual: solverSetting(z.union([z.boolean(), z.literal('auto')])),
    ...solverSettings(),
    ...ignoredParams(),
  }),
  fit({ C, epsilon, loss, fit_intercept, intercept_scaling }, training, { threads, warn }): Coefficients {
    const constant = fit_intercept ? intercept_scaling : 0;
    const problem = { x: withConstant(training.x, constant), hasIntercept: false, l2: 1 / C, threads };
    const minimise = loss === 'epsilon_insensitive' ? minimiseExcess : minimiseSquaredExcess;
    const [weights] = coefficientsOrWarn(minimise(problem, training, epsilon), warn).weights;
    return { weights: [weights.slice(0, -1)], intercepts: [constant * weights.at(-1)!] };
  },
});

function withConstant({ rows, columns, names, sparse }: Matrix, value: number): Matrix {
  return {
    rows,
    columns: [...columns, new Float64Array(rows).fill(value)],
    names: [...names, 'intercept'],
    sparse: sparse && [...sparse, undefined],
  };
}

/** How far an error lies outside the tube, with its sign. */
const excess = (error: number, epsilon: number): number => Math.sign(error) * Math.max(0, Math.abs(error) - epsilon);

const sizeOf = ({ y, weights }: TrainingSet): number => mean(y.map(Math.abs), weights) || 1;

function minimiseSquaredExcess(problem: LinearProblem, training: TrainingSet, epsilon: number): LinearFit {
  const { y, weights } = training;
  return minimiseRowLoss(
    problem,
    {
      slope: (row, score) => 2 * (weights?.[row] ?? 1) * excess(score - y[row], epsilon),
      curvature: (row, score) => (Math.abs(score - y[row]) >= epsilon ? 2 * (weights?.[row] ?? 1) : 0),
      usualCurvature: totalWeight(training) / y.length,
      scale: sizeOf(training),
    },
    constantFit(problem.x, 0),
  );
}

/** The method of multipliers, as for LinearSVC's hinge: each round smooths the corners less, until the duality gap closes. */
function minimiseExcess(problem: LinearProblem, training: TrainingSet, epsilon: number): LinearFit {
  const { y, weights } = training;
  const scale = sizeOf(training);
  const total = totalWeight(training);
  const multipliers = new Float64Array(y.length);
  let fit = constantFit(problem.x, 0);
  for (let update = 0; update < MAX_MULTIPLIER_UPDATES; update++) {
    const sharpness = Math.min(MAX_SHARPNESS, SHARPENING ** update) / scale;
    const free = (row: number, score: number) => multipliers[row] + sharpness * (score - y[row]);
    const pull = (row: number, score: number) =>
      Math.max(-1, Math.min(1, excess(free(row, score), sharpness * epsilon)));
    const isCurved = (row: number, score: number) =>
      Math.abs(free(row, score)) >= sharpness * epsilon && Math.abs(pull(row, score)) < 1;
    fit = minimiseRowLoss(
      problem,
      {
        slope: (row, score) => (weights?.[row] ?? 1) * pull(row, score),
        curvature: (row, score) => (isCurved(row, score) ? (weights?.[row] ?? 1) * sharpness : 0),
        usualCurvature: total / y.length / scale,
        scale,
      },
      fit,
    );
    const [coefficients] = fit.coefficients.weights;
    let objective = (problem.l2 * dot(coefficients, coefficients)) / 2;
    let gap = 0;
    fit.scores.forEach((score, row) => {
      const error = score - y[row];
      const cost = Math.abs(excess(error, epsilon));
      const multiplier = (multipliers[row] = pull(row, score));
      objective += (weights?.[row] ?? 1) * cost;
      gap += (weights?.[row] ?? 1) * (cost - multiplier * error + epsilon * Math.abs(multiplier));
    });
    if (gap <= DUALITY_GAP * (objective + 1e-2 * scale * total)) return fit;
  }
  return { ...fit, converged: false };
}
