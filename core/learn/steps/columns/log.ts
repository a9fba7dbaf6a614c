import * as z from 'zod';
import { defineColumnStep } from '../define';
import type { LogState } from './fitted';

export const log = defineColumnStep({
  type: 'Log',
  summary:
    'Replaces each value with its logarithm, which pulls in a long right tail. Use it for positive amounts such as prices and areas.',
  accepts: ['numeric'],
  traits: { wantsNamedColumns: true },
  params: () => ({
    base: z
      .union([z.literal('e'), z.number().positive()])
      .default('e')
      .describe('The base of the logarithm.'),
    offset: z.number().default(0).describe('Added first; 1 lets a column hold zeros.'),
  }),
  check: ({ base }) =>
    base === 1 ? { param: 'base', message: 'A logarithm cannot have base 1; try 10 or 2.' } : undefined,
  fit: ({ base, offset }): LogState => ({ base: base === 'e' ? Math.E : base, offset }),
});
