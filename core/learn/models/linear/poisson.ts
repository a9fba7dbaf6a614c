import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { mean } from '../../../foundation/numeric/summary';
import { ignoredParams, noEffect } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients } from '../model';
import { totalWeight } from '../weights';
import { fitIntercept, solverSetting, strength } from './params';
import { constantFit, type LossDerivatives, minimiseRowLoss } from './reweighted';
import { coefficientsOrWarn } from './solved';

export const PoissonRegressor = defineModel({
  type: 'PoissonRegressor',
  task: 'regression',
  family: 'Linear',
  summary:
    'A linear model for counts and rates, in which each column multiplies the prediction, so it is never negative. It does well on targets such as claims or visits, with many zeros and a long tail.',
  traits: { weights: true, scaleSensitive: true, complexity: 1 },
  suggestedGrid: { alpha: { logspace: [-4, 1, 6] } },
  params: () => ({
    alpha: strength(),
    fit_intercept: fitIntercept(),
    solver: solverSetting(z.enum(['lbfgs', 'newton-cholesky'])),
    max_iter: solverSetting(z.int().min(1)),
    tol: solverSetting(z.number().min(0)),
    warm_start: noEffect(z.boolean()),
    ...ignoredParams(),
  }),
  fit({ alpha, fit_intercept }, training, { threads, warn }): Coefficients {
    const { x, y, weights } = training;
    const usual = mean(y, weights);
    if (y.some((count) => count < 0) || !(usual > 0)) {
      throw new InputError('PoissonRegressor needs targets of 0 or more, not all 0; use Ridge for other targets.');
    }
    const total = totalWeight(training);
    const loss: LossDerivatives = {
      slope: (row, score) => (weights?.[row] ?? 1) * (Math.exp(score) - y[row]),
      curvature: (row, score) => (weights?.[row] ?? 1) * Math.exp(score),
      usualCurvature: (usual * total) / y.length,
      scale: 1,
    };
    const problem = { x, hasIntercept: fit_intercept, l2: alpha * total, threads };
    const fit = minimiseRowLoss(problem, loss, constantFit(x, fit_intercept ? Math.log(usual) : 0));
    return { ...coefficientsOrWarn(fit, warn), link: 'log' };
  },
});
