import * as z from 'zod';
import { quote } from '../../../foundation/base/text';
import { asCoded, COLUMN_TYPES } from '../../../table/table';
import { paramError } from '../errors';
import { defineColumnStep, numbers } from '../step';
import {
  type Categories,
  categoryParams,
  checkCategories,
  countCategories,
  lumpInfrequent,
  positionsByCode,
  refuseUnknown,
  UNKNOWN,
} from './categories';

/** A category's code is its position in `frequent`; the infrequent ones share the next. */
export interface OrdinalState extends Categories {
  /** The code for a missing value; null if training had none, which makes it an unseen category. */
  readonly missing: number | null;
  /** The code for an unseen category; null if that is an error. */
  readonly unknown: number | null;
}

export const ordinalEncoder = defineColumnStep({
  type: 'OrdinalEncoder',
  summary:
    'Numbers each column’s categories 0, 1, 2 and so on. Use it for categories that have an order, or before trees, which do not need one.',
  accepts: COLUMN_TYPES,
  traits: { encodesCategories: true },
  defaultTypes: () => ['categorical', 'text'],
  params: () => ({
    ...categoryParams(),
    handle_unknown: z
      .enum(['use_encoded_value', 'error'])
      .default('use_encoded_value')
      .describe('Whether an unseen category becomes unknown_value or is an error.'),
    unknown_value: z.int().nullable().default(-1).describe('The code for an unseen category; null makes it missing.'),
    encoded_missing_value: z
      .int()
      .nullable()
      .default(null)
      .describe('The code for a missing value; null leaves it missing.'),
  }),
  checkColumns: (params, names) => checkCategories(params, names),

  fit(params, column, context): OrdinalState {
    const coded = asCoded(column);
    const counts = countCategories(params, coded, context);
    const knowsMissing = counts.delete(null);
    const categories = lumpInfrequent(params, counts, coded.codes.length);
    const codesInUse = categories.frequent.length + Math.min(categories.infrequent.length, 1);
    const spareCode = (param: 'unknown_value' | 'encoded_missing_value'): number => {
      const code = params[param] ?? NaN;
      if (!(code >= 0 && code < codesInUse)) return code;
      throw paramError(
        param,
        `${param} ${code} is the code of a category of ${quote(column.name)}; use a negative number.`,
      );
    };
    return {
      ...categories,
      missing: knowsMissing ? spareCode('encoded_missing_value') : null,
      unknown: params.handle_unknown === 'error' ? null : spareCode('unknown_value'),
    };
  },
  apply(state, column) {
    const coded = asCoded(column);
    const { codes } = coded;
    const positions = positionsByCode(state, coded);
    if (state.missing !== null) positions[0] = 0;
    if (state.unknown === null) refuseUnknown(positions, coded, 'use_encoded_value');
    const valueOf = Float64Array.from(positions, (position) =>
      position === UNKNOWN ? (state.unknown ?? NaN) : position,
    );
    if (state.missing !== null) valueOf[0] = state.missing;
    const values = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) values[row] = valueOf[codes[row] + 1];
    return [numbers(values)];
  },
});
