import fc from 'fast-check';
import { expect, test } from 'vitest';
import { summarise } from '../../../core/table/summary';

function expectPlainSummary(values) {
  const present = values.filter((value) => !Number.isNaN(value));
  const summary = summarise(Float64Array.from(values));
  expect(summary).toMatchObject({ count: present.length, distinct: new Set(present).size });
  if (present.length === 0) return;
  const mean = present.reduce((sum, value) => sum + value, 0) / present.length;
  const squares = present.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  expect(summary.min).toBe(present.reduce((a, b) => Math.min(a, b)) + 0);
  expect(summary.max).toBe(present.reduce((a, b) => Math.max(a, b)) + 0);
  expect(summary.integer).toBe(present.every(Number.isInteger));
  expect(Math.abs(summary.mean - mean)).toBeLessThanOrEqual(1e-9 * (1 + Math.abs(mean)));
  expect(Math.abs(summary.squares - squares)).toBeLessThanOrEqual(1e-9 * (1 + squares));
}

test('a short column has the summary that plain arithmetic gives', () => {
  const cell = fc.oneof(
    fc.constantFrom(NaN, 0, -0, 1),
    fc.integer({ min: -9, max: 9 }),
    fc.double({ min: -9, max: 9 }),
  );
  fc.assert(fc.property(fc.array(cell, { maxLength: 40 }), expectPlainSummary), { seed: 7, numRuns: 500 });
});

test.each([
  ['all different', (row) => Math.sin(row) + row / 1000],
  ['repeating', (row) => (row * 7919) % 20_011],
  ['far from zero', (row) => 1e9 + (row % 7)],
  ['empty for many blocks', (row) => (row < 50_000 || row % 3 ? NaN : row / 8)],
])('so does a long column that is %s', (_, valueAt) => {
  expectPlainSummary(Array.from({ length: 150_001 }, (_, row) => valueAt(row)));
});
