import * as z from 'zod';
import { quote } from '../../../foundation/base/text';
import type { NumberColumn } from '../../../table/table';
import { RowError } from '../errors';
import { defineColumnStep, numbers } from '../step';

/** `log(x + offset) / log(base)` */
export interface LogState {
  readonly base: number;
  readonly offset: number;
}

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
  fit: ({ base, offset }, _column: NumberColumn): LogState => ({ base: base === 'e' ? Math.E : base, offset }),
  apply({ base, offset }, { name, values }) {
    const divisor = Math.log(base);
    // The dedicated functions are exact at powers of their base.
    const logOf = base === 10 ? Math.log10 : base === 2 ? Math.log2 : (x: number) => Math.log(x) / divisor;
    const logs = new Float64Array(values.length);
    for (let row = 0; row < values.length; row++) {
      const shifted = values[row] + offset;
      if (shifted <= 0) throw undefinedLogError(name, values, row, offset);
      logs[row] = logOf(shifted);
    }
    return [numbers(logs)];
  },
});

function undefinedLogError(name: string, values: Float64Array, row: number, offset: number): RowError {
  const lowest = values.reduce((low, value) => (value < low ? value : low), Infinity);
  const value = values[row];
  const cause = offset ? `with offset ${offset} has no logarithm` : 'has no logarithm';
  return new RowError(
    `Column ${quote(name)} holds ${value === 0 ? 'zero' : value}, which ${cause}; set offset to ${Math.ceil(1 - lowest)}, use YeoJohnson, or leave the column out of "columns".`,
    row,
  );
}
