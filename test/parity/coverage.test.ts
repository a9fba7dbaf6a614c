import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ESTIMATORS } from '../../core/learn/models/registry';
import { FIXTURES, loadDataset, readFixture } from './harness';

const cases = readdirSync(FIXTURES)
  .filter((file) => file.endsWith('.json'))
  .flatMap((file) => readFixture(file.slice(0, -'.json'.length)).cases ?? []);

test('every registered model has parity cases on each kind of target that it takes', () => {
  const gaps = ESTIMATORS.flatMap(({ type, task }) => {
    const datasets = new Set(cases.filter((item) => item.type === type).map((item) => item.dataset));
    const classCounts = [...datasets].map((name) => loadDataset(name).train.classes.length);
    const covered = classCounts.map((count) => (count === 0 ? 'regression' : count === 2 ? 'two-class' : 'many-class'));
    const needed = task === 'regression' ? (['regression'] as const) : (['two-class', 'many-class'] as const);
    return needed.filter((kind) => !covered.includes(kind)).map((kind) => `${type} on ${kind} data`);
  });
  expect(gaps).toEqual([]);
});

test('every model that takes weights has a weighted parity case', () => {
  const weighted = new Set(cases.filter((item) => item.weighted).map((item) => item.type));
  expect(ESTIMATORS.filter(({ type, traits }) => traits.weights && !weighted.has(type))).toEqual([]);
});
