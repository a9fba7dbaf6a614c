import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../../models/common-params';
import { defineColumnStep } from '../define';
import { standardScaling } from '../scalers/scalers';
import { checkDomain, type LogState, powersOf, type PowerState, type YeoJohnsonState } from './fitted';
import { likeliestLambda } from './powers';

export const powerTransformer = defineColumnStep({
  type: 'PowerTransformer',
  summary:
    'Raises each column to the power that makes it most nearly normal, and then standardises it. Use it for skewed columns before a linear model or a network.',
  accepts: ['numeric'],
  traits: { sizes: SQUARABLE },
  params: () => ({
    method: z
      .enum(['yeo-johnson', 'box-cox'])
      .default('yeo-johnson')
      .describe('The family of powers; "box-cox" takes only values above zero.'),
    standardize: z.boolean().default(true).describe('Ends with a mean of 0 and a standard deviation of 1.'),
    ...copyParam(),
  }),
  fit({ method, standardize }, column: NumberColumn): PowerState {
    checkDomain(method, column);
    const lambda = likeliestLambda(method, column);
    const powers = { name: column.name, type: column.type, values: powersOf(method, lambda, column.values) };
    return { method, lambda, ...standardScaling(powers, standardize, standardize) };
  },
});

export const yeoJohnson = defineColumnStep({
  type: 'YeoJohnson',
  summary:
    'Raises each column to the power that makes it most nearly normal, without standardising it. Use it for skewed columns, even with zeros or negative values.',
  accepts: ['numeric'],
  params: copyParam,
  fit: (_params, column: NumberColumn): YeoJohnsonState => ({ lambda: likeliestLambda('yeo-johnson', column) }),
});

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
