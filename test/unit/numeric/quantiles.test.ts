import { expect, test } from 'vitest';
import { quantiles, sortedQuantile } from '../../../core/foundation/numeric/quantiles';

test('quantiles are NumPy’s to the last bit, sorted or not and with shares in any order', () => {
  const values = Float64Array.of(7, 1.5, -2, 9, 4, 4, 30, 0.1);
  const shares = [0.9, 0.25, 0.5, 0, 1, 0.55];
  // np.quantile(values, shares)
  const expected = [15.299999999999997, 1.15, 4.0, -2.0, 30.0, 4.0];
  expect(shares.map((share) => sortedQuantile(values.toSorted(), share))).toEqual(expected);
  expect(quantiles(values, shares)).toEqual(expected);
});
