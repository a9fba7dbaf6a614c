import { isCoded, type Column } from '../../table/table';
import { unusedName } from '../pipeline/model-names';
import type { StepJson } from '../pipeline/schema';
import { isCalledId } from './column-roles';

const SEPARATORS = ['/', '|', '_', '-', ':'];
/** Codes such as deck, number and side are short. With more parts, a cell is likelier a path or a key. */
const MOST_PARTS = 4;
/** A part that is not a number must make a small category, as the 26 letters do. */
const MOST_LEVELS_OF_A_PART = 30;
/** A column with fewer values is a good category as it is. */
const LEAST_LEVELS = 100;

/** The step that takes apart a code such as `B/12/P`, when the whole rarely repeats but each part is usable. */
export function splitStepFor(column: Column, taken: ReadonlySet<string>): StepJson | undefined {
  if (!isCoded(column) || column.levels.length < LEAST_LEVELS || isCalledId(column.name)) return undefined;
  for (const separator of SEPARATORS) {
    const count = column.levels[0].split(separator).length;
    if (count < 2 || count > MOST_PARTS || column.levels.some((level) => level.split(separator).length !== count))
      continue;
    const parts = Array.from({ length: count }, (_, index) => {
      const values = [...new Set(column.levels.map((level) => level.split(separator)[index]))];
      const isNumeric = values.every((value) => /^\d{1,15}$/.test(value));
      return { name: unusedName(`${column.name}_${index + 1}`, taken), isNumeric, levels: values.length };
    });
    const isFew = (part: (typeof parts)[number]): boolean => part.levels <= MOST_LEVELS_OF_A_PART;
    const hasCategory = parts.some((part) => isFew(part) && part.levels > 1);
    // A part that hardly repeats is a serial number, and makes the whole an ID.
    const hasCounter = parts.some((part) => part.levels >= 0.9 * column.codes.length);
    if (!hasCategory || hasCounter || !parts.every((part) => part.isNumeric || isFew(part))) continue;
    const numeric = parts.filter((part) => part.isNumeric).map((part) => part.name);
    return {
      type: 'SplitColumn',
      columns: [column.name],
      params: { separator, into: parts.map((part) => part.name), ...(numeric.length > 0 && { numeric }) },
    };
  }
  return undefined;
}
