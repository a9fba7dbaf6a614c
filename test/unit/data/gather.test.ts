import { expect, test } from 'vitest';
import { RandomState } from '../../../core/foundation/numeric/random';
import { takeRows } from '../../../core/table/table';

test('shuffled and repeated rows of a long table come out in the order asked', () => {
  const length = 300_001;
  const columns = [1, 2, 3, 4].map((factor) => ({
    name: `x${factor}`,
    type: 'numeric' as const,
    values: new Float64Array(length).map((_, row) => factor * row),
  }));
  const rows = Int32Array.from([...new RandomState(0).permutation(length), length - 1, 0, 0]);
  takeRows({ rows: length, columns }, rows).columns.forEach(({ values }, at) => {
    expect(values.length).toBe(rows.length);
    expect(values.findIndex((value, i) => value !== (at + 1) * rows[i])).toBe(-1);
  });
});
