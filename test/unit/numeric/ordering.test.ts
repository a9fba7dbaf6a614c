import { expect, test } from 'vitest';
import { risingOrder, sortNumbers } from '../../../core/foundation/numeric/ordering';
import { RandomState } from '../../../core/foundation/numeric/random';

const random = new RandomState(0);
const ODD = [NaN, Infinity, -Infinity, 5e-324, -1e308];
const KINDS = {
  'both signs': () => random.uniform() - 0.5,
  'many ties': () => random.below(7) - 3,
  'close together beside far values': () => (random.below(9) ? 1.7e9 + random.uniform() * 1e-3 : ODD[random.below(5)]),
  constant: () => 2,
};

test.each(Object.entries(KINDS))('sorts numbers as the built-in stable sort does: %s', (_, draw) => {
  for (const length of [0, 1, 49, 3000]) {
    const values = new Float64Array(length).map(draw);
    const rank = (row: number) => (Number.isNaN(values[row]) ? Infinity : Math.min(values[row], Number.MAX_VALUE));
    expect([...risingOrder(values)]).toEqual([...values.keys()].sort((a, b) => rank(a) - rank(b) || 0));
    expect(sortNumbers(values.slice())).toEqual(values.slice().sort());
  }
});
