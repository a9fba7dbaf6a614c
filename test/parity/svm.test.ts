import { expect } from 'vitest';
import { expectClose } from '../support/models';
import { describeParity } from './harness';

describeParity('svm', {
  tolerance: 1e-7,
  check({ model, fitted, warnings }, { params, extra }, tolerance) {
    expect(warnings.length).toBe('max_iter' in params ? 1 : 0);
    const coefficients = model.coefficients(fitted);
    if (!extra) return expect(coefficients).toBeUndefined();
    expectClose(
      [...coefficients.weights[0], ...coefficients.intercepts],
      [...extra.weights, extra.intercept],
      tolerance,
    );
  },
});
