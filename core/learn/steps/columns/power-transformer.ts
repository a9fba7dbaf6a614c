import * as z from 'zod';
import { SQUARABLE } from '../../../foundation/numeric/magnitude';
import { quote } from '../../../foundation/base/text';
import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { RowError } from '../errors';
import { type Scaling, scaleValues } from '../scalers/scaling';
import { standardScaler } from '../scalers/standard-scaler';
import { defineColumnStep, numbers } from '../step';
import { likeliestLambda, type PowerMethod, powersOf } from './powers';

export interface PowerState extends Scaling {
  readonly method: PowerMethod;
  readonly lambda: number;
}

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
  fit({ method, standardize }, column: NumberColumn, context): PowerState {
    checkDomain(method, column);
    const lambda = likeliestLambda(method, column);
    const powers = { name: column.name, type: column.type, values: powersOf(method, lambda, column.values) };
    const scaling = standardScaler.fit({ with_mean: standardize, with_std: standardize, copy: true }, powers, context);
    return { method, lambda, ...scaling };
  },
  apply(state, column) {
    checkDomain(state.method, column);
    return [numbers(scaleValues(state, powersOf(state.method, state.lambda, column.values)))];
  },
});

function checkDomain(method: PowerMethod, { name, values }: NumberColumn): void {
  const row = method === 'box-cox' ? values.findIndex((value) => value <= 0) : -1;
  if (row < 0) return;
  throw new RowError(
    `Column ${quote(name)} holds ${values[row]}, but "box-cox" takes only values above zero; set method to "yeo-johnson".`,
    row,
    ['params', 'method'],
  );
}
