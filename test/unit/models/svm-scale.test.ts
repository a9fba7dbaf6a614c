import { expect, test } from 'vitest';
import { RandomState } from '../../../core/foundation/numeric/random';
import { ONE_THREAD } from '../../../core/foundation/threads/job';
import { fitModel } from '../../../core/learn/models/fit';
import { predictModel } from '../../../core/learn/models/fitted-model';
import { estimatorOfType } from '../../../core/learn/models/registry';
import { expectClose, matrixFromColumns, resolveParams } from '../../support/models';

const random = new RandomState(0);
const columns = [0, 1].map(() => Float64Array.from({ length: 40 }, () => random.uniform()));
const y = columns[0].map((value) => Math.sin(4 * value) + random.uniform());

function fit(params, xUnit, yUnit) {
  const x = matrixFromColumns(columns.map((column) => column.map((value) => value * xUnit)));
  const training = { x, y: y.map((value) => value * yUnit), classes: [] };
  const warnings = [];
  const context = { threads: ONE_THREAD, warn: (message) => warnings.push(message) };
  const fitted = fitModel(estimatorOfType('SVR'), resolveParams('SVR', params), training, context);
  return { warnings, values: predictModel(fitted, x, ONE_THREAD).values.map((value) => value / yUnit) };
}

test('an SVR converges on a target near 1e13, to the fit that it has near 1', () => {
  const { warnings, values } = fit({ C: 5e13, epsilon: 1e12 }, 1, 1e13);
  expect(warnings).toEqual([]);
  expectClose(values, fit({ C: 5, epsilon: 0.1, tol: 1e-8 }, 1, 1).values, 1e-4);
});

test('a linear kernel on columns near 1e13 ends with a warning', () => {
  expect(fit({ kernel: 'linear' }, 1e13, 1).warnings).toEqual([expect.stringContaining('did not converge')]);
});
