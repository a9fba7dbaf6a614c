import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { countOf, formatCount, quote } from '../../foundation/base/text';
import { type Column, isCoded, type Table } from '../../table/table';
import type { StepTraits } from './step';

/** Stands between a column's name and a term in the name of a vectorizer's output. */
export const TERM_MARK = '__';
/** Terms are sparse, so a table can hold more of them than of other columns. */
export const MOST_TERMS = 10 * LIMITS.encodedColumns;
/** A guess at the objects around its two arrays. */
const SPARSE_COLUMN_BYTES = 400;

/** The outputs of a step, with the input that each group of them stands in for. */
interface OutputGroup {
  readonly input: string;
  readonly outputs: readonly string[];
}

/** Adds the suffix, and makes every name unique by numbering it or, if the user chose it, by refusing. */
export function nameOutputs(
  table: Table,
  inputs: readonly string[],
  proposed: readonly (readonly string[])[],
  suffix: string | undefined,
  chosenByUser: boolean,
): string[][] {
  const taken = new Set(table.columns.map((column) => column.name));
  // A column that keeps its name has first claim on it.
  const keepsName = (name: string, group: number) => suffix === undefined && name === inputs[group];
  if (suffix === undefined) {
    inputs.forEach((name, group) => proposed[group]?.includes(name) || taken.delete(name));
  }
  return proposed.map((names, group) =>
    names.map((stem) => {
      if (keepsName(stem, group)) return stem;
      const wanted = stem + (suffix ?? '');
      if (taken.has(wanted) && (chosenByUser || suffix !== undefined)) {
        throw new InputError(
          `There is already a column ${quote(wanted)}; choose another ${suffix === undefined ? 'name' : 'suffix'}, or drop that column first.`,
          undefined,
          [suffix === undefined ? 'params' : 'suffix'],
        );
      }
      let name = wanted;
      for (let copy = 2; taken.has(name); copy++) name = `${wanted}_${copy}`;
      taken.add(name);
      return name;
    }),
  );
}

/** Refuses a table that would be too large, before it is allocated. Sparse columns do not count as cells. */
export function checkWidth(
  table: Table,
  groups: readonly OutputGroup[],
  keepsInputs: boolean,
  traits: StepTraits,
): void {
  const outputs = groups.reduce((sum, group) => sum + group.outputs.length, 0);
  const added = outputs - (keepsInputs ? 0 : groups.length);
  const refuse = (excess: string, limit: number): never => {
    const widest = groups.reduce((a, b) => (b.outputs.length > a.outputs.length ? b : a));
    const remedy = traits.readsText
      ? 'raise min_df, or set max_features'
      : traits.encodesCategories
        ? "drop that column, or lump its rare values with OneHotEncoder's max_categories"
        : 'ask for fewer';
    const cause =
      widest.outputs.length > 2
        ? `, as ${quote(widest.input)} alone becomes ${countOf(widest.outputs.length, 'column')}; ${remedy}`
        : '; give the step fewer "columns"';
    throw new InputError(`The table would have ${excess}, over the limit of ${formatCount(limit)}${cause}.`);
  };
  if (added > 0) {
    const width = added + table.columns.filter((column) => traits.readsText || !isTerm(column)).length;
    const limit = traits.readsText ? MOST_TERMS : LIMITS.encodedColumns;
    if (width > limit) refuse(countOf(width, 'column'), limit);
  }
  if (traits.rescales || traits.filters || traits.fillsGaps || traits.givesIndicators || traits.readsText) return;
  if (outputs * table.rows > LIMITS.cells) refuse(countOf(outputs * table.rows, 'cell'), LIMITS.cells);
}

const isTerm = (column: Column) => !isCoded(column) && column.sparse && column.name.includes(TERM_MARK);

/** About how much memory a table's cells take, without spelling out sparse ones. */
export function tableBytes({ rows, columns }: Table): number {
  return columns.reduce((bytes, column) => {
    if (isCoded(column)) return bytes + 4 * rows;
    return bytes + (column.sparse ? SPARSE_COLUMN_BYTES + 12 * column.sparse.rows.length : 8 * rows);
  }, 0);
}

/** Puts each input's outputs in its place, or beside it. Other columns are not copied. */
export function placeOutputs(
  table: Table,
  outputsOf: ReadonlyMap<string, readonly Column[]>,
  keepsInputs: boolean,
): Table {
  const columns: Column[] = [];
  for (const column of table.columns) {
    const outputs = outputsOf.get(column.name);
    if (!outputs || keepsInputs) columns.push(column);
    for (const output of outputs ?? []) columns.push(output);
  }
  return { rows: table.rows, columns };
}
