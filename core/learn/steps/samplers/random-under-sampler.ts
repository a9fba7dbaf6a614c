import * as z from 'zod';
import { RandomState } from '../../../foundation/numeric/random';
import { takeIntegers } from '../../../table/table';
import { randomState } from '../../models/common-params';
import { defineSampler } from '../define';
import { checkStrategy, planClasses, samplingStrategy, takeParts } from './strategy';

export const randomUnderSampler = defineSampler({
  type: 'RandomUnderSampler',
  summary:
    'Balances the classes by leaving out random rows of the larger ones, in training only. Use it when one class is rare and rows are plentiful.',
  params: () => ({
    sampling_strategy: samplingStrategy('under'),
    replacement: z.boolean().default(false).describe('Lets a row be drawn more than once.'),
    random_state: randomState(),
  }),
  check: checkStrategy,
  resample({ sampling_strategy, replacement, random_state }, input) {
    const random = new RandomState(random_state ?? 0);
    const parts = planClasses(sampling_strategy, 'under', input).map(({ rows, size }) => {
      if (size === undefined) return rows;
      const drawn = replacement
        ? new Int32Array(size).map(() => random.below(rows.length))
        : random.permutation(rows.length).subarray(0, size);
      return takeIntegers(rows, drawn);
    });
    return takeParts(input, parts);
  },
});
