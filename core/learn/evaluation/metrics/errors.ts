import { risingOrder } from '../../../foundation/numeric/ordering';
import type { RowLoss, ScoredRows } from '../scored-rows';
import type { Metric } from './metric';

const ERROR = { task: 'regression', needs: 'predictions', lowerIsBetter: true } as const;

export const squaredError: RowLoss = ({ y, prediction }, row) => (y[row] - prediction.values[row]) ** 2;

export const rmse: Metric = {
  ...ERROR,
  label: 'RMSE',
  sklearn: { function: 'root_mean_squared_error', scorer: 'neg_root_mean_squared_error' },
  summary:
    'The root of the mean squared error, in the target’s unit. Lower is better, and large errors weigh more than small ones.',
  score: (rows) => Math.sqrt(rows.meanOf(squaredError)),
};

const absoluteError: RowLoss = ({ y, prediction }, row) => Math.abs(y[row] - prediction.values[row]);

export const mae: Metric = {
  ...ERROR,
  label: 'MAE',
  sklearn: { function: 'mean_absolute_error', scorer: 'neg_mean_absolute_error' },
  summary:
    'The mean absolute error, in the target’s unit. Lower is better, and it reads as the size of a typical miss.',
  score: (rows) => rows.meanOf(absoluteError),
};

export const mse: Metric = {
  ...ERROR,
  label: 'MSE',
  sklearn: { function: 'mean_squared_error', scorer: 'neg_mean_squared_error' },
  summary: 'The mean squared error, in the square of the target’s unit. Lower is better; RMSE is its root.',
  score: (rows) => rows.meanOf(squaredError),
};

const ABOVE_MINUS_ONE = 'y.min() > -1 and predicted.min() > -1';

const squaredLogError: RowLoss = ({ y, prediction }, row) =>
  (Math.log1p(y[row]) - Math.log1p(prediction.values[row])) ** 2;

export const msle: Metric = {
  ...ERROR,
  label: 'MSLE',
  sklearn: { function: 'mean_squared_log_error', scorer: 'neg_mean_squared_log_error', domain: ABOVE_MINUS_ONE },
  summary: 'The mean squared error of log(1 + value). Lower is better; RMSLE is its root.',
  undefinedWhen: 'a value or a prediction is -1 or less',
  score: (rows) => rows.meanOf(squaredLogError),
};

export const rmsle: Metric = {
  ...msle,
  label: 'RMSLE',
  sklearn: {
    function: 'root_mean_squared_log_error',
    scorer: 'neg_root_mean_squared_log_error',
    domain: ABOVE_MINUS_ONE,
  },
  summary:
    'The root of the mean squared error of log(1 + value). Lower is better, and a miss counts by its ratio: 0.1 is about 10% off.',
  score: (rows) => Math.sqrt(msle.score(rows)),
};

const relativeError: RowLoss = (rows, row) =>
  absoluteError(rows, row) / Math.max(Math.abs(rows.y[row]), Number.EPSILON);

export const mape: Metric = {
  ...ERROR,
  label: 'MAPE',
  sklearn: { function: 'mean_absolute_percentage_error', scorer: 'neg_mean_absolute_percentage_error' },
  summary:
    'The mean error as a share of the true value: 0.1 is 10% off. Lower is better. One true value of 0 makes it enormous.',
  score: (rows) => rows.meanOf(relativeError),
};

function sortedErrors(rows: ScoredRows): { errors: Float64Array; order: Int32Array } {
  const errors = rows.y.map((_, row) => absoluteError(rows, row));
  return { errors, order: risingOrder(errors) };
}

export const medianError: Metric = {
  ...ERROR,
  label: 'Median error',
  sklearn: { function: 'median_absolute_error', scorer: 'neg_median_absolute_error' },
  summary:
    'Half of the rows are missed by less than this, in the target’s unit. Lower is better; outliers do not move it.',
  score(rows) {
    const { errors, order } = rows.once(sortedErrors);
    const weightOf = (row: number) => rows.weights?.[row] ?? 1;
    const half = order.reduce((total, row) => total + weightOf(row), 0) / 2;
    let reached = 0;
    let lower: number | undefined;
    for (const row of order) {
      reached += weightOf(row);
      if (reached >= half) lower ??= errors[row];
      if (reached - half > Number.EPSILON) return (lower! + errors[row]) / 2;
    }
    return NaN;
  },
};

export const maxError: Metric = {
  ...ERROR,
  label: 'Largest error',
  sklearn: { function: 'max_error', scorer: 'neg_max_error' },
  summary: 'The worst miss of any row, in the target’s unit. Lower is better, and one row decides it.',
  score: (rows) =>
    rows.y.reduce(
      (worst, _, row) => (rows.weights?.[row] === 0 ? worst : Math.max(worst, absoluteError(rows, row))),
      0,
    ),
};

const poissonLoss: RowLoss = ({ y, prediction }, row) => {
  const [actual, expected] = [y[row], prediction.values[row]];
  if (actual < 0 || expected <= 0) return NaN;
  return 2 * ((actual && actual * Math.log(actual / expected)) - actual + expected);
};

export const poissonDeviance: Metric = {
  ...ERROR,
  label: 'Mean Poisson deviance',
  sklearn: {
    function: 'mean_poisson_deviance',
    scorer: 'neg_mean_poisson_deviance',
    domain: 'y.min() >= 0 and predicted.min() > 0',
  },
  summary: 'An error for counts, which forgives a larger miss where the count is larger. Lower is better.',
  undefinedWhen: 'a value is negative or a prediction is 0 or less',
  score: (rows) => rows.meanOf(poissonLoss),
};

const gammaLoss: RowLoss = ({ y, prediction }, row) => {
  const ratio = y[row] / prediction.values[row];
  return y[row] > 0 ? 2 * (ratio - Math.log(ratio) - 1) : NaN;
};

export const gammaDeviance: Metric = {
  ...ERROR,
  label: 'Mean gamma deviance',
  sklearn: {
    function: 'mean_gamma_deviance',
    scorer: 'neg_mean_gamma_deviance',
    domain: 'y.min() > 0 and predicted.min() > 0',
  },
  summary: 'An error for positive amounts, which looks only at the ratio of value to prediction. Lower is better.',
  undefinedWhen: 'a value or a prediction is 0 or less',
  score: (rows) => rows.meanOf(gammaLoss),
};
