import { expect, it } from 'vitest';
import { InputError } from '../../../core/foundation/base/errors';
import { minimise } from '../../../core/learn/models/neural/lbfgs';
import { expectClose, fit, fitAndPredict } from '../../support/models';
import { pretendThreads } from '../../support/threads';
import { randomTable } from './random-tables';

it.each(['adam', 'lbfgs'])('trains the same network on any number of threads with %s', (solver) => {
  const training = randomTable({ rows: 530, features: 7, classes: 3 });
  const { x } = randomTable({ rows: 12_001, features: 7, seed: 1 });
  const params = { solver, hidden_layer_sizes: [101, 130], activation: 'logistic', max_iter: 3 };
  const threads = pretendThreads(3);
  expect(fit('MLPClassifier', params, training, threads).predict(x)).toEqual(
    fitAndPredict('MLPClassifier', params, training, x),
  );
  expect([...threads.jobs]).toEqual(['network-pass', 'network-prediction']);
});

it('finds the bottom of Rosenbrock’s valley', () => {
  const point = Float64Array.of(-1.2, 1);
  const gradient = new Float64Array(2);
  const evaluate = () => {
    const [x, y] = point;
    gradient.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
    return 100 * (y - x * x) ** 2 + (1 - x) ** 2;
  };
  expect(minimise(point, gradient, evaluate, { tolerance: 1e-8, maxSteps: 60, maxEvaluations: 100 })).toBe(true);
  expectClose(point, [1, 1], 1e-4);
});

it('says when lbfgs stops short', () => {
  const { warnings } = fit('MLPRegressor', { solver: 'lbfgs', max_iter: 2 }, randomTable({ rows: 50, features: 3 }));
  expect(warnings).toEqual([expect.stringContaining('did not converge')]);
});

it.each([
  [{ solver: 'sgd', learning_rate_init: 1e6, activation: 'identity' }, 'lower learning_rate_init'],
  [{ early_stopping: true, validation_fraction: 0.01 }, 'change validation_fraction'],
  [{ hidden_layer_sizes: [100_000, 100_000] }, 'use a smaller model'],
])('refuses %j with a fix', (params, fix) => {
  const attempt = () => fit('MLPRegressor', params, randomTable({ rows: 50, features: 3 }));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(fix);
});
