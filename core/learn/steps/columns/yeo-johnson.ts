import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep, numbers } from '../step';
import { likeliestLambda, powersOf } from './powers';

export interface YeoJohnsonState {
  readonly lambda: number;
}

export const yeoJohnson = defineColumnStep({
  type: 'YeoJohnson',
  summary:
    'Raises each column to the power that makes it most nearly normal, without standardising it. Use it for skewed columns, even with zeros or negative values.',
  accepts: ['numeric'],
  params: copyParam,
  fit: (_params, column: NumberColumn): YeoJohnsonState => ({ lambda: likeliestLambda('yeo-johnson', column) }),
  apply: ({ lambda }, { values }) => [numbers(powersOf('yeo-johnson', lambda, values))],
});
