import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { countOf, formatCount, quote } from '../../foundation/base/text';
import type { Column, Table } from '../../table/table';

/** The outputs of a step, with the input that each group of them stands in for. */
export interface OutputGroup {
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

/** Refuses a table that would be too large, before it is allocated. */
export function checkWidth(table: Table, groups: readonly OutputGroup[], keepsInputs: boolean): void {
  const width = groups.reduce((sum, group) => sum + group.outputs.length - (keepsInputs ? 0 : 1), table.columns.length);
  if (width <= table.columns.length) return;
  const excess =
    width > LIMITS.encodedColumns
      ? `${countOf(width, 'column')}, over the limit of ${formatCount(LIMITS.encodedColumns)}`
      : width * table.rows > LIMITS.cells
        ? `${countOf(width * table.rows, 'cell')}, over the limit of ${formatCount(LIMITS.cells)}`
        : undefined;
  if (excess === undefined) return;
  const widest = groups.reduce((a, b) => (b.outputs.length > a.outputs.length ? b : a));
  throw new InputError(
    widest.outputs.length > 2
      ? `The table would have ${excess}, as ${quote(widest.input)} alone becomes ${countOf(widest.outputs.length, 'column')}; drop that column, or lump its rare values with OneHotEncoder's max_categories.`
      : `The table would have ${excess}; give the step fewer "columns".`,
  );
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
