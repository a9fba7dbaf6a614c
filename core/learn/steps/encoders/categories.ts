import * as z from 'zod';
import type { ParamProblem, ParamsOf } from '../../../foundation/base/params';
import { countOf, quote, suggest } from '../../../foundation/base/text';
import { asCoded, type Column } from '../../../table/table';
import { type CellValue, levelNamed } from '../../models/cell-value';
import { cellValue, openShare, optionalLimit } from '../../models/common-params';
import { paramError } from '../errors';
import { tallyOf } from '../statistics';
import type { ColumnContext } from '../step';
import { type Categories, type Category, positionsOfRows } from './fitted';

const categoryList = () => z.array(cellValue().nullable()).min(1);

export const categoryParams = () => ({
  categories: z
    .union([z.literal('auto'), z.array(categoryList()), z.record(z.string(), categoryList())])
    .default('auto')
    .describe(
      'The categories in order: one list for each column, or lists by column name. "auto" sorts those that occur.',
    ),
  min_frequency: z
    .union([z.int().min(1), openShare()])
    .nullable()
    .default(null)
    .describe('Lumps together categories with fewer rows than this count, or than this share of the rows.'),
  max_categories: optionalLimit(null).describe(
    'Lumps the rarest categories together until there are at most this many, counting the lump.',
  ),
  dtype: z.string().optional().describe('No effect: outputs are always 64-bit numbers.'),
});
type CategoryParams = ParamsOf<ReturnType<typeof categoryParams>>;

export function checkListPerColumn(param: string, value: unknown, names: readonly string[]): ParamProblem | undefined {
  if (!Array.isArray(value) || value.length === names.length) return undefined;
  return {
    param,
    message: `${param} has ${countOf(value.length, 'entry', 'entries')} but the step takes ${countOf(names.length, 'column')}; give one for each, and name them in "columns".`,
  };
}

export function checkCategories({ categories }: CategoryParams, names: readonly string[]): ParamProblem | undefined {
  if (categories === 'auto' || Array.isArray(categories)) return checkListPerColumn('categories', categories, names);
  const unknown = Object.keys(categories).find((name) => !names.includes(name));
  if (unknown === undefined) return undefined;
  return { param: 'categories', message: `The step takes no column ${quote(unknown)}; ${suggest(unknown, names)}` };
}

export function givenCategories(
  { categories }: Pick<CategoryParams, 'categories'>,
  name: string,
  position: number,
): readonly (CellValue | null)[] | undefined {
  if (categories === 'auto') return undefined;
  if (Array.isArray(categories)) return categories[position];
  return Object.hasOwn(categories, name) ? categories[name] : undefined;
}

/** Each category with its number of rows, in order. */
export function countCategories(params: CategoryParams, column: Column, context: ColumnContext): Map<Category, number> {
  const coded = asCoded(column);
  const { values, counts, missing } = tallyOf(coded);
  const found = new Map<Category, number>(Array.from(values, (code, i) => [coded.levels[code], counts[i]]));
  if (missing) found.set(null, missing);
  const given = givenCategories(params, column.name, context.position);
  if (!given) return found;

  const listed = given.map((value) => (value === null ? null : levelNamed(value, coded.levels)));
  const counted = new Map(listed.map((category) => [category, found.get(category) ?? 0]));
  if (counted.size < listed.length)
    throw paramError('categories', `A category of ${quote(column.name)} is listed twice; remove one.`);
  if (listed.slice(0, -1).includes(null))
    throw paramError('categories', `null must come last among the categories of ${quote(column.name)}; move it.`);
  const unlisted = [...found.keys()].find((category) => category !== null && !counted.has(category));
  if (typeof unlisted === 'string')
    context.warn(`Column ${quote(column.name)} holds ${quote(unlisted)}, which is not among its categories.`);
  return counted;
}

export function lumpInfrequent(
  { min_frequency: least, max_categories: most }: CategoryParams,
  counts: ReadonlyMap<Category, number>,
  rows: number,
): Categories {
  const all = [...counts.keys()];
  const floor = least === null ? 0 : least < 1 ? least * rows : least;
  let frequent = all.filter((category) => counts.get(category)! >= floor);
  if (most !== null && frequent.length >= most) {
    // Among equally common categories, the later ones stay.
    frequent = frequent.toSorted((a, b) => counts.get(a)! - counts.get(b)!).slice(frequent.length - (most - 1));
  }
  const kept = new Set(frequent);
  return { frequent: all.filter((c) => kept.has(c)), infrequent: all.filter((c) => !kept.has(c)) };
}

/** The categories that occur, with missing last, and each row's position among them. */
export function numberCategories(column: Column): { categories: Category[]; positions: Int32Array } {
  const { codes, levels } = asCoded(column);
  const positionOf = new Int32Array(levels.length + 1);
  for (let row = 0; row < codes.length; row++) positionOf[codes[row] + 1] = 1;
  const categories: Category[] = [];
  for (let code = 0; code < levels.length; code++)
    if (positionOf[code + 1]) positionOf[code + 1] = categories.push(levels[code]) - 1;
  if (positionOf[0]) positionOf[0] = categories.push(null) - 1;
  return { categories, positions: positionsOfRows(codes, positionOf) };
}
