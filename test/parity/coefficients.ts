import { expect } from 'vitest';
import { expectClose } from '../support/models';

/** Holds a model's coefficients against those that its case recorded, if it did, and expects a quiet fit. */
export function checkCoefficients({ model, fitted, warnings }, { extra }, tolerance: number) {
  expect(warnings).toEqual([]);
  if (!extra?.weights) return;
  const { weights, intercepts } = model.coefficients(fitted);
  expectClose(
    weights.flatMap((row) => [...row]),
    extra.weights.flat(),
    tolerance,
    'weight',
  );
  expectClose(intercepts, extra.intercepts, tolerance, 'intercept');
}
