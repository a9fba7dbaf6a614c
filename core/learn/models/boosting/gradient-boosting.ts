import * as z from 'zod';
import type { ParamsOf } from '../../../foundation/base/params';
import { defineModel } from '../define';
import { openShare } from '../common-params';
import { boostingMethods } from './fitting';
import { boostingParams } from './params';
import { boostStagewise } from './stagewise';

const classifierParams = () => ({
  loss: z
    .enum(['log_loss', 'exponential'])
    .default('log_loss')
    .describe('What the trees reduce; "exponential" is AdaBoost’s, for two classes only.'),
  ...boostingParams(),
});

const regressorParams = () => ({
  loss: z
    .enum(['squared_error', 'absolute_error', 'huber', 'quantile'])
    .default('squared_error')
    .describe(
      'What the trees reduce; "absolute_error" and "huber" resist outliers, and "quantile" predicts `alpha`’s.',
    ),
  alpha: openShare()
    .default(0.9)
    .describe('The quantile to predict, or for "huber" the share of errors that are not treated as outliers.'),
  ...boostingParams(),
});

const common = {
  family: 'Boosting',
  traits: {
    weights: true,
    memorises: 'often',
    precision: 'single',
    scoresInLogOdds: true,
    complexity: 4,
    cost: 'heavy',
  } as const,
  suggestedGrid: { learning_rate: [0.03, 0.1], max_depth: [2, 3, 5], n_estimators: [50, 100, 200, 400] },
};

export const GradientBoostingClassifier = defineModel({
  ...common,
  type: 'GradientBoostingClassifier',
  task: 'classification',
  summary:
    'Adds small decision trees one after another, each correcting the mistakes of those before. It is often among the most accurate models on small and medium tables, and needs no scaling.',
  params: classifierParams,
  check: ({ loss }, classes) =>
    loss === 'exponential' && classes && classes.length > 2
      ? { param: 'loss', message: `The loss "exponential" needs two classes, not ${classes.length}; use "log_loss".` }
      : undefined,
  ...boostingMethods('n_estimators', (params: ParamsOf<ReturnType<typeof classifierParams>>, training, threads) =>
    boostStagewise(params, { loss: params.loss, classes: training.classes.length, quantile: 0.5 }, training, threads),
  ),
});

export const GradientBoostingRegressor = defineModel({
  ...common,
  type: 'GradientBoostingRegressor',
  task: 'regression',
  summary:
    'Adds small decision trees one after another, each fitted to the errors left by those before. It is often among the most accurate models on small and medium tables, and needs no scaling.',
  params: regressorParams,
  ...boostingMethods('n_estimators', (params: ParamsOf<ReturnType<typeof regressorParams>>, training, threads) => {
    const { loss, alpha } = params;
    const objective = { loss, classes: 0, quantile: loss === 'quantile' ? alpha : 0.5 };
    return boostStagewise(params, objective, training, threads, alpha);
  }),
});
