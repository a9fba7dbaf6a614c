import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import { standardScaling } from '../scalers/standard-scaler';
import { checkDomain, powersOf, type PowerState } from './fitted';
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
