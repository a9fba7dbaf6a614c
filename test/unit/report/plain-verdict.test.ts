import { expect, test } from 'vitest';
import { likelyPositive } from '../../../core/experiment/guide/balance';
import { describeVerdict, doubtOf, tieOf } from '../../../core/experiment/record/verdict';

const verdict = {
  model: 'Blend',
  metric: 'r2',
  candidates: 40,
  optimism: 0.01,
  lead: 0.38,
  margin: 0.035,
  beats_baseline: true,
};
const record = { status: 'done', metrics: ['r2'], advice: [], verdict, best: 'Blend' };

test('the verdict needs no number, and its arithmetic adds up', () => {
  const { claim, reason, arithmetic } = describeVerdict(record);
  expect(`${claim} ${reason}`).toBe('Clearly better than the baseline. The gap is too large to be luck.');
  expect(arithmetic.match(/0\.\d+/g)).toEqual(['0.3900', '0.0100', '0.3800', '0.0350']);
});

test('a model is not called tied below one that is clearly worse', () => {
  const means = { Blend: 0.9, Boosting: 0.895, Trees: 0.885, Ridge: 0.847 };
  const models = Object.entries(means).map(([name, mean]) => ({ name, cv: { r2: { mean } } }));
  const ranked = { ...record, models, verdict: { ...verdict, tied: ['Boosting', 'Ridge'] } };
  expect(Object.keys(means).map((name) => tieOf(ranked, name))).toEqual([undefined, 'tied', undefined, 'erratic']);
});

test.each([
  ['near-perfect', {}, 'These scores may be too good to be true.'],
  ['test-mismatch', {}, 'These scores may not hold on new rows.'],
  ['leakage', { handled: true }, undefined],
  ['overfit', {}, undefined],
])('the doubt that %s %j casts', (code, more, claim) => {
  expect(doubtOf({ ...record, advice: [{ code, severity: 'warning', title: 'T', ...more }] })?.claim).toBe(claim);
});

test.each([
  [['False', 'True'], [49, 51], 'True'],
  [['no', 'yes'], [35, 65], 'yes'],
  [['0', '1'], [40, 60], '1'],
  [['no', 'yes'], [10, 90], 'no'],
  [['cat', 'dog'], [49, 51], 'cat'],
])('of %j with %j rows, the positive class is %s', (classes, counts, positive) => {
  const y = Float64Array.from(counts.flatMap((count, k) => Array(count).fill(k)));
  expect(likelyPositive({ classes, train: { y } })).toBe(positive);
});
