import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/text';
import { fromLowEnd, sortedQuantile, weightedLowerQuantile } from '../../../foundation/numeric/quantiles';
import { mean } from '../../../foundation/numeric/summary';
import { levelNamed } from '../cell-value';
import { cellValue, checkLabels, randomState, closedShare } from '../common-params';
import { defineModel } from '../define';
import { argmaxRows } from '../prediction';
import { classTotals, totalWeight } from '../weights';
import type { FittedDummyClassifier, FittedDummyRegressor } from './fitted';

export const DummyClassifier = defineModel({
  type: 'DummyClassifier',
  task: 'classification',
  family: 'Baseline',
  summary:
    'Ignores the features and, by default, always guesses the commonest class. A model that cannot beat it has learned nothing.',
  traits: { weights: true, oneClass: true, complexity: 0 },
  params: () => ({
    strategy: z
      .enum(['prior', 'most_frequent', 'stratified', 'uniform', 'constant'])
      .default('prior')
      .describe(
        'How to guess. "prior" and "most_frequent" give the commonest class, with the class shares or certainty as probabilities; "stratified" draws by the shares, "uniform" draws evenly and "constant" gives one label.',
      ),
    constant: cellValue().nullable().default(null).describe('The label that the "constant" strategy predicts.'),
    random_state: randomState(),
  }),
  check({ strategy, constant }, classes) {
    if (strategy !== 'constant') return undefined;
    if (constant === null)
      return { param: 'constant', message: 'The "constant" strategy needs a label; set "constant" to one.' };
    return classes && checkLabels('constant', [levelNamed(constant, classes)], classes);
  },
  fit({ strategy, constant, random_state }, training): FittedDummyClassifier {
    const { classes } = training;
    const seed = random_state ?? 0;
    const total = totalWeight(training);
    const priors = classTotals(training).map((weight) => weight / total);
    if (strategy === 'prior') return { draw: 'never', shares: priors, seed };
    if (strategy === 'stratified') return { draw: strategy, shares: priors, seed };
    if (strategy === 'uniform') return { draw: strategy, shares: priors.fill(1 / classes.length), seed };
    const chosen =
      strategy === 'constant' ? classes.indexOf(levelNamed(constant!, classes)) : argmaxRows(priors, classes.length)[0];
    if (chosen < 0) {
      throw new InputError(
        `No row being fitted has the class ${quote(String(constant))}; set "constant" to a commoner label.`,
      );
    }
    return { draw: 'never', shares: priors.map((_, k) => Number(k === chosen)), seed };
  },
});

export const DummyRegressor = defineModel({
  type: 'DummyRegressor',
  task: 'regression',
  family: 'Baseline',
  summary:
    'Ignores the features and, by default, always predicts the mean of the target. A model that cannot beat it has learned nothing.',
  traits: { weights: true, complexity: 0 },
  params: () => ({
    strategy: z
      .enum(['mean', 'median', 'quantile', 'constant'])
      .default('mean')
      .describe('Which single value of the training target to predict.'),
    constant: z.number().nullable().default(null).describe('The value that the "constant" strategy predicts.'),
    quantile: closedShare()
      .nullable()
      .default(null)
      .describe('The quantile that the "quantile" strategy predicts: 0 is the smallest value and 1 the largest.'),
  }),
  check(params) {
    const { strategy } = params;
    if ((strategy !== 'constant' && strategy !== 'quantile') || params[strategy] !== null) return undefined;
    return { param: strategy, message: `The "${strategy}" strategy needs a number; set "${strategy}" to one.` };
  },
  fit({ strategy, constant, quantile }, { y, weights }): FittedDummyRegressor {
    if (strategy === 'constant') return { value: constant! };
    if (strategy === 'mean') return { value: mean(y, weights) };
    const share = strategy === 'median' ? 0.5 : quantile!;
    if (weights) return { value: weightedLowerQuantile(y, weights, share) };
    return { value: sortedQuantile(y.toSorted(), share, fromLowEnd) };
  },
});
