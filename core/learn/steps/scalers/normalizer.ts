import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { copyParam } from '../common-params';
import { defineTableStep } from '../define';
import { SCALABLE } from './fitted';

export const normalizer = defineTableStep({
  type: 'Normalizer',
  summary:
    'Scales each row, not each column, to a length of 1. Use it when only the proportions within a row matter, as with word counts or spectra.',
  accepts: ['numeric'],
  traits: { sizes: { least: SCALABLE.least, most: SQUARABLE.most } },
  params: () => ({
    norm: z
      .enum(['l2', 'l1', 'max'])
      .default('l2')
      .describe('What becomes 1: the row’s length, the sum of its sizes, or its largest size.'),
    ...copyParam(),
  }),
  fit: ({ norm }) => ({ state: { norm } }),
});
