import * as z from 'zod';
import { countOf, quote, suggest } from '../../../foundation/base/text';
import { asCoded, COLUMN_TYPES } from '../../../table/table';
import { type CellValue, cellValue, levelNamed } from '../common-params';
import { paramError } from '../errors';
import { defineColumnStep, numbers } from '../step';
import {
  type Categories,
  type Category,
  categoryParams,
  checkCategories,
  checkListPerColumn,
  countCategories,
  firstUnknownRow,
  lumpInfrequent,
  positionsByCode,
  refuseUnknown,
  UNKNOWN,
} from './categories';
import { sparseCells, sparseIndicators } from '../../../table/sparse';

const UNKNOWN_RULES = ['ignore', 'error', 'infrequent_if_exist', 'warn'] as const;
const LUMP_NAME = 'infrequent_sklearn';
/** A text column that becomes more columns than this was probably not meant as a category. */
const MANY_COLUMNS = 100;
/** From this many outputs, each lists only its ones. */
export const SPARSE_FROM = 8;

/** One column for each frequent category and one for the lump, if any, less the one at position `dropped`. */
export interface OneHotState extends Categories {
  readonly dropped: number | null;
  readonly unknown: (typeof UNKNOWN_RULES)[number];
}

const slotCount = ({ frequent, infrequent }: Categories) => frequent.length + Math.min(infrequent.length, 1);
const outputName = (name: string, category: Category) => `${name}_${category ?? 'nan'}`;

export const oneHotEncoder = defineColumnStep({
  type: 'OneHotEncoder',
  summary:
    'Turns a column of categories into one 0/1 column for each, named NAME_CATEGORY. Use it for categories that have no order.',
  accepts: COLUMN_TYPES,
  traits: { encodesCategories: true, givesIndicators: true },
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
    if (column.type === 'text' && slots > MANY_COLUMNS) {
      context.warn(
        `Text column ${quote(column.name)} became ${countOf(slots, 'column')}; list it in data.drop, or set max_categories.`,
      );
    }
    const { drop } = params;
    const dropsFirst = drop === 'first' || (drop === 'if_binary' && slots === 2);
    const dropped = Array.isArray(drop) ? positionToDrop(drop[context.position], categories, column.name) : null;
    return { ...categories, dropped: dropsFirst ? 0 : dropped, unknown: params.handle_unknown };
  },
  outputs: ({ frequent, infrequent, dropped }, name) =>
    [...frequent, ...(infrequent.length ? [LUMP_NAME] : [])]
      .filter((_, position) => position !== dropped)
      .map((category) => outputName(name, category)),
  occasionalOutputs: (name, levels) => [...levels, null, LUMP_NAME].map((category) => outputName(name, category)),

  apply(state, column, context) {
    const { frequent, infrequent, dropped, unknown } = state;
    const coded = asCoded(column);
    const { codes } = coded;
    const positions = positionsByCode(state, coded);
    if (unknown === 'error') refuseUnknown(positions, coded, 'ignore');
    if (unknown === 'warn' && firstUnknownRow(positions, coded) >= 0)
      context.warn(`Column ${quote(column.name)} holds categories that it did not in training.`);

    const unseen = unknown !== 'ignore' && infrequent.length ? frequent.length : UNKNOWN;
    const outputOf = positions.map((known) => {
      const position = known === UNKNOWN ? unseen : known;
      if (dropped === null || position < dropped) return position;
      return position === dropped ? UNKNOWN : position - 1;
    });
    const width = slotCount(state) - (dropped === null ? 0 : 1);
    if (width >= SPARSE_FROM)
      return sparseIndicators(
        codes.map((code) => Math.max(-1, outputOf[code + 1])),
        width,
      ).map(sparseCells);
    const outputs = Array.from({ length: width }, () => new Float64Array(codes.length));
    for (let row = 0; row < codes.length; row++) {
      const output = outputOf[codes[row] + 1];
      if (output !== UNKNOWN) outputs[output][row] = 1;
    }
    return outputs.map(numbers);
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
