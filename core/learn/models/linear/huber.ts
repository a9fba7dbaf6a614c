import * as z from 'zod';
import { mean } from '../../../foundation/numeric/summary';
import { noEffect } from '../common-params';
import { defineModel } from '../define';
import { meanOf } from '../matrix';
import type { Coefficients, TrainingSet } from '../model';
import { totalWeight } from '../weights';
import { findRoot, type RootGuess } from './find-root';
import { fitIntercept, solverSetting } from './params';
import { constantFit, type LinearFit, type LinearProblem, minimiseRowLoss } from './reweighted';
import { coefficientsOrWarn, meanSquaredError, residualsOf } from './solved';

/** Where most rows can be fitted exactly the best spread is 0, and this share of the target's stands for it. */
const LEAST_SPREAD = 1e-8;
const STRIDE = Math.log(4);

export const HuberRegressor = defineModel({
  type: 'HuberRegressor',
  task: 'regression',
  family: 'Linear',
  summary:
    'Linear regression that counts large errors by their size and not by their square. It does well when a few rows have wild targets that would pull an ordinary fit towards them.',
  traits: { weights: true, complexity: 1 },
  suggestedGrid: { epsilon: [1.1, 1.35, 1.75, 2.5] },
  params: () => ({
    epsilon: z
      .number()
      .min(1)
      .default(1.35)
      .describe('How many usual errors away a row counts as an outlier. Smaller resists outliers more.'),
    alpha: z.number().min(0).default(0.0001).describe('The strength of the penalty on the squared coefficients.'),
    fit_intercept: fitIntercept(),
    max_iter: solverSetting(z.int().min(0)),
    tol: solverSetting(z.number().min(0)),
    warm_start: noEffect(z.boolean()),
  }),
  fit({ epsilon, alpha, fit_intercept }, training, { threads, warn }): Coefficients {
    const fit = fitWithSpread({ x: training.x, hasIntercept: fit_intercept, l2: alpha, threads }, training, epsilon);
    return coefficientsOrWarn(fit, warn);
  },
});

/**
 * The objective is convex in the coefficients and the errors' spread together (Owen, 2007). So its slope by the spread,
 * with the coefficients at their best for it, rises through zero once, and a search in one dimension finds the optimum.
 */
function fitWithSpread(problem: LinearProblem, training: TrainingSet, epsilon: number): LinearFit {
  const { x, y, weights } = training;
  const centre = problem.hasIntercept ? meanOf(y, weights) : 0;
  let fit = constantFit(x, centre);
  const scale = Math.sqrt(meanSquaredError(residualsOf(fit.scores, training), training));
  if (scale === 0) return { ...fit, converged: true };
  const usualWeight = totalWeight(training) / y.length;

  const slopeAt = (logSpread: number): number => {
    const spread = scale * Math.exp(logSpread);
    const pull = (row: number, score: number) => Math.max(-epsilon, Math.min(epsilon, (score - y[row]) / spread));
    fit = minimiseRowLoss(
      problem,
      {
        slope: (row, score) => (weights?.[row] ?? 1) * pull(row, score),
        curvature: (row, score) => (Math.abs(pull(row, score)) < epsilon ? (weights?.[row] ?? 1) / spread : 0),
        usualCurvature: usualWeight / spread,
        scale,
      },
      fit,
    );
    const squaredPulls = fit.scores.map((score, row) => pull(row, score) ** 2);
    return 1 - mean(squaredPulls, weights);
  };
  const trialAt = (at: number): RootGuess => ({ at, value: slopeAt(at) });

  // The errors are no larger than the target's own spread, so the slope is not negative there.
  let above = trialAt(0);
  while (above.value > 0 && above.at > Math.log(LEAST_SPREAD)) {
    const next = trialAt(above.at - STRIDE);
    if (next.value < 0) {
      findRoot(slopeAt, next, above, 1e-10);
      break;
    }
    above = next;
  }
  return fit;
}
