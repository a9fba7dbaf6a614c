import { LIMITS } from '../../foundation/base/limits';
import type { Task } from '../../foundation/base/params';
import { sum } from '../../foundation/numeric/summary';
import { profileColumn } from '../../table/profile';
import { isCoded, type Column, type ColumnType, type Table } from '../../table/table';
import { inferTask } from '../dataset/target';
import { roleOf, wordsOf } from './column-roles';

export interface TargetChoice {
  readonly name: string;
  readonly type: ColumnType;
  readonly distinct: number;
  readonly missing: number;
  readonly examples: readonly string[];
  /** Absent for a column that cannot be a target. */
  readonly task?: Task;
  /** Why it cannot. */
  readonly unfit?: string;
}

const TARGET_NAMES = new Set(['target', 'label', 'y', 'outcome', 'response']);
/** What people most often set out to predict. */
const OUTCOME_WORDS = new Set(
  'survived churn churned exited attrition default defaulted fraud spam diagnosis disease species price quality approved converted purchased result success'.split(
    ' ',
  ),
);

/** Up to five whole numbers are as likely a rating or a grade, and serve well as classes. */
const LEAST_VALUES_OF_A_COUNT = 6;
/** A count's largest value has at most this share of the rows of its commonest. Numbered classes are nearer in size. */
const THIN_TAIL = 0.25;
/** A count may skip values, as 0, 1, 2, 3, 7, 12 does. One this many times their number is a code, such as 99. */
const WIDEST_COUNT = 5;

/** As `inferTask`, but a count is a quantity even where each of its few values has enough rows to be a class. */
export function guessTask(target: Column): Task {
  const task = inferTask(target);
  return task === 'classification' && target.type === 'numeric' && isCount(target.values) ? 'regression' : task;
}

/** It starts 0, 1, 2, is commonest at its low end, and thins out from there. */
function isCount(cells: Float64Array): boolean {
  const rowsOf = new Map<number, number>();
  for (const value of cells) if (!Number.isNaN(value)) rowsOf.set(value, (rowsOf.get(value) ?? 0) + 1);
  const values = [...rowsOf.keys()].sort((a, b) => a - b);
  if (values.length < LEAST_VALUES_OF_A_COUNT || values[0] !== 0 || values[2] !== 2) return false;
  const sizes = values.map((value) => rowsOf.get(value)!);
  const most = Math.max(...sizes);
  const [largest, peak] = [values.at(-1)!, sizes.indexOf(most)];
  if (peak >= values.length / 2 || sizes.at(-1)! > THIN_TAIL * most) return false;
  // Nobody numbers classes with wide gaps. Without them, the sizes must fall all the way, as those of classes seldom do.
  if (largest >= 1.5 * values.length) return largest <= WIDEST_COUNT * values.length;
  return sizes.every((size, at) => at <= peak || size <= sizes[at - 1] + 3 * Math.sqrt(size + sizes[at - 1]));
}

/** Every column, the likeliest target first. */
export function rankTargets(table: Table, fileName: string): TargetChoice[] {
  const fileWords = wordsOf(fileName);
  const last = table.columns.length - 1;
  const ranked = table.columns.map((column, position) => {
    const { name, type, distinct, missing, examples } = profileColumn(column);
    const unfit = whyUnfit(column, distinct);
    const choice = { name, type, distinct, missing, examples, ...(unfit ? { unfit } : { task: guessTask(column) }) };
    const words = wordsOf(name);
    // Only the order of these weights matters: a name says more than a position, and an ID or an unfit column comes last.
    const clues = [
      // A lone "y" among the other columns is as likely a coordinate.
      words.some((word) => TARGET_NAMES.has(word)) && (name.length > 1 || position === last || position === 0) ? 6 : 0,
      words.some((word) => OUTCOME_WORDS.has(word)) ? 4 : 0,
      words.length > 0 && words.every((word) => fileWords.includes(word)) ? 3 : 0,
      words.join() === 'class' ? 2 : 0,
      position === last ? 2.5 : position === 0 ? 1 : 0,
      distinct === 2 ? 1 : 0,
      (-4 * missing) / table.rows,
      roleOf(column) ? -20 : 0,
      unfit ? -100 : 0,
    ];
    return { choice, score: sum(clues) };
  });
  return ranked.sort((a, b) => b.score - a.score).map(({ choice }) => choice);
}

function whyUnfit(column: Column, distinct: number): string | undefined {
  if (distinct < 2) return distinct ? 'It has only one value' : 'It is empty';
  if (column.type === 'date') return 'It holds dates';
  const isTooVaried = isCoded(column) && (distinct > LIMITS.classes || roleOf(column)?.role === 'id');
  return isTooVaried ? 'It has too many different values to be a class' : undefined;
}
