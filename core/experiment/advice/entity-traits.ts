import { rowsByCode } from '../../learn/evaluation/strata';
import { asCoded, findColumn, isCoded, isMissing, type Column } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import { takePart } from '../dataset/part';
import { SUSPECT_SKILL } from '../guide/giveaways';
import { soloSkills } from '../guide/measures/solo-skill';

/** The share of the repeated entities in which a trait may change, as an age does on a birthday. */
const MOST_CHANGED = 0.2;

/**
 * Tells the columns that foretell the target only by saying whose row it is: the `entity` column itself, and those that
 * stay the same for each, such as a patient's height. One that still does so from one row of each entity is not such.
 */
export function identifiersOf(dataset: Dataset, entity: string): (name: string) => boolean {
  const { source, rows } = dataset.train;
  const { codes } = asCoded(findColumn(source.table, entity)!);
  const members = rowsByCode(rows.map((row) => codes[row] + 1)).filter(([first]) => codes[rows[first]] >= 0);
  const repeated = members.filter(({ length }) => length > 1);
  const oneOfEach = Int32Array.from(members, ([first]) => first);
  const skillAmongEntities = soloSkills({ ...dataset, train: takePart(dataset.train, oneOfEach) });

  const changes = (column: Column, positions: Int32Array): boolean => {
    const cells = isCoded(column) ? column.codes : column.values;
    const filled = positions.map((position) => rows[position]).filter((row) => !isMissing(column, row));
    return filled.some((row) => cells[row] !== cells[filled[0]]);
  };
  return (name) => {
    if (name === entity) return true;
    const column = findColumn(source.table, name)!;
    const changed = repeated.filter((positions) => changes(column, positions));
    return changed.length < MOST_CHANGED * repeated.length && skillAmongEntities(column) < SUSPECT_SKILL[dataset.task];
  };
}
