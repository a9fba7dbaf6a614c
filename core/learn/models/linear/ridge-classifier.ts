import * as z from 'zod';
import { classWeight, noEffect } from '../common-params';
import { defineModel } from '../define';
import type { Coefficients } from '../model';
import { weightPerClass, weightPerRow } from '../weights';
import { LeastSquares } from './least-squares';
import { fitIntercept, positive, ridgeSolver, solverSettings, strength } from './params';
import { coefficientsOrWarn, joinSolved } from './solved';

export const RidgeClassifier = defineModel({
  type: 'RidgeClassifier',
  task: 'classification',
  family: 'Linear',
  summary:
    'Fits a ridge regression to 1 for a class and -1 for the rest, and picks the class with the highest score. It is very quick on wide tables such as text, but gives scores and not probabilities.',
  traits: { weights: true, scaleSensitive: true, decisionOnly: true, complexity: 1 },
  suggestedGrid: { alpha: { logspace: [-3, 3, 7] } },
  params: () => ({
    alpha: strength(),
    class_weight: classWeight(),
    fit_intercept: fitIntercept(),
    positive: positive(),
    copy_X: noEffect(z.boolean()),
    solver: ridgeSolver(),
    ...solverSettings(),
  }),
  fit({ alpha, class_weight, fit_intercept, positive }, training, { threads, warn }): Coefficients {
    const { x, y, classes } = training;
    const weights = class_weight ? weightPerRow(training, weightPerClass(class_weight, training)) : training.weights;
    const fits = (classes.length === 2 ? [1] : [...classes.keys()]).map((k) => {
      const signs = y.map((label) => (label === k ? 1 : -1));
      return new LeastSquares(x, signs, fit_intercept, threads, weights).solve({ l1: 0, l2: alpha, positive });
    });
    return coefficientsOrWarn(joinSolved(fits), warn);
  },
});
