import * as z from 'zod';
import { quote } from '../../../foundation/base/text';
import { asCoded, COLUMN_TYPES } from '../../../table/table';
import { defineColumnStep } from '../define';
import { paramError } from '../errors';
import { categoryParams, checkCategories, countCategories, lumpInfrequent } from './categories';
import { type OrdinalState, slotCount } from './fitted';

export const ordinalEncoder = defineColumnStep({
  type: 'OrdinalEncoder',
  summary:
    'Numbers each column’s categories 0, 1, 2 and so on. Use it for categories that have an order, or before trees, which do not need one.',
  accepts: COLUMN_TYPES,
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
    const codesInUse = slotCount(categories);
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
});
