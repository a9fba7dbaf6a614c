import type { NumberColumn } from '../../../table/table';
import { copyParam } from '../common-params';
import { defineColumnStep } from '../define';
import type { YeoJohnsonState } from './fitted';
import { likeliestLambda } from './powers';

export const yeoJohnson = defineColumnStep({
  type: 'YeoJohnson',
  summary:
    'Raises each column to the power that makes it most nearly normal, without standardising it. Use it for skewed columns, even with zeros or negative values.',
  accepts: ['numeric'],
  params: copyParam,
  fit: (_params, column: NumberColumn): YeoJohnsonState => ({ lambda: likeliestLambda('yeo-johnson', column) }),
});
