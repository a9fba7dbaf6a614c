import { expectClose } from '../support/models';
import { checkCoefficients } from './coefficients';
import { describeParity } from './harness';

describeParity('linear', {
  tolerance: 1e-6,
  check(result, parityCase, tolerance) {
    checkCoefficients(result, parityCase, tolerance);
    const { extra } = parityCase;
    if (!extra?.C) return;
    const { C, l1_ratio = extra.l1_ratio } = result.model.chosenParams!(result.fitted);
    expectClose([C / extra.C, l1_ratio], [1, extra.l1_ratio], 1e-10, 'chosen parameter');
  },
});
