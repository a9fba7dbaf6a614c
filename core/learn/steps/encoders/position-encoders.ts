import * as z from 'zod';
import { countOf, quote, suggest } from '../../../foundation/base/text';
import { asCoded, COLUMN_TYPES } from '../../../table/table';
import { type CellValue, levelNamed } from '../../models/cell-value';
import { cellValue } from '../../models/common-params';
import { defineColumnStep } from '../define';
import { paramError } from '../errors';
import { categoryParams, checkCategories, checkListPerColumn, countCategories, lumpInfrequent } from './categories';
import { type Categories, type OneHotState, type OrdinalState, slotCount, UNKNOWN_RULES } from './fitted';

/** A text column that becomes more columns than this was probably not meant as a category. */
const MANY_COLUMNS = 100;

export const oneHotEncoder = defineColumnStep({
  type: 'OneHotEncoder',
  summary:
    'Turns a column of categories into one 0/1 column for each, named NAME_CATEGORY. Use it for categories that have no order.',
  accepts: COLUMN_TYPES,
  defaultTypes: () => ['categorical', 'text'],
  params: () => ({
    drop: z
      .union([z.enum(['first', 'if_binary']), z.array(cellValue().nullable())])
      .nullable()
      .default(null)
      .describe('Leaves out one category of each column: the first, the first of exactly two, or those listed.'),
    handle_unknown: z
      .enum(UNKNOWN_RULES)
      .default('ignore')
      .describe(
        'An unseen category gives all zeros, an error, or joins the infrequent ones (with a warning for "warn").',
      ),
    ...categoryParams(),
    sparse_output: z.boolean().optional().describe('No effect: outputs are sparse wherever the model can use that.'),
  }),
  checkColumns: (params, names) => checkCategories(params, names) ?? checkListPerColumn('drop', params.drop, names),

  fit(params, column, context): OneHotState {
    const coded = asCoded(column);
    const categories = lumpInfrequent(params, countCategories(params, coded, context), coded.codes.length);
    const slots = slotCount(categories);
    if (column.type === 'text' && slots > MANY_COLUMNS && (params.max_categories ?? params.min_frequency) === null) {
      context.warn(
        `Text column ${quote(column.name)} became ${countOf(slots, 'column')}; list it in data.drop, or set max_categories.`,
      );
    }
    const { drop } = params;
    const dropsFirst = drop === 'first' || (drop === 'if_binary' && slots === 2);
    const dropped = Array.isArray(drop) ? positionToDrop(drop[context.position], categories, column.name) : null;
    return { ...categories, dropped: dropsFirst ? 0 : dropped, unknown: params.handle_unknown };
  },
});

function positionToDrop(value: CellValue | null, { frequent, infrequent }: Categories, name: string): number {
  const levels = [...frequent, ...infrequent].filter((category) => category !== null);
  const category = value === null ? null : levelNamed(value, levels);
  if (frequent.includes(category)) return frequent.indexOf(category);
  const shown = category === null ? 'null' : quote(category);
  throw paramError(
    'drop',
    infrequent.includes(category)
      ? `Category ${shown} of ${quote(name)} is lumped with the infrequent ones; drop another.`
      : `Column ${quote(name)} has no category ${shown} to drop; ${suggest(category ?? '', levels)}`,
  );
}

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
  checkColumns: checkCategories,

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
