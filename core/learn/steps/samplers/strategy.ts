import * as z from 'zod';
import { InputError } from '../../../foundation/base/errors';
import { LIMITS } from '../../../foundation/base/limits';
import type { ParamProblem } from '../../../foundation/base/params';
import { countOf, formatCount, quote } from '../../../foundation/base/text';
import { sparseCells, sparseTaker } from '../../../table/sparse';
import { isCoded, named, takeColumn, takeNumbers } from '../../../table/table';
import { concatenateRows, rowsByCode } from '../../evaluation/strata';
import { checkLabels, someOrAll } from '../../models/common-params';
import { rowsPerClass } from '../../models/weights';
import { paramError } from '../errors';
import type { LabelledTable } from '../step';

type Direction = 'over' | 'under';
type Rule = 'auto' | 'all' | 'minority' | 'majority' | 'not minority' | 'not majority';
type Strategy = Rule | number | Readonly<Record<string, number>>;

const PARAM = 'sampling_strategy';

export const samplingStrategy = (direction: Direction) =>
  z
    .union([
      z.enum(['auto', 'all', direction === 'over' ? 'minority' : 'majority', 'not minority', 'not majority']),
      someOrAll(),
      z.record(z.string(), z.int().min(0)),
    ])
    .default('auto')
    .describe(
      `Which classes to bring ${direction === 'over' ? 'up to the largest' : 'down to the smallest'}; or, with two classes, the wanted ratio of the smaller to the larger; or a number of rows for each label.`,
    );

export function checkStrategy(
  { sampling_strategy: strategy }: { readonly sampling_strategy: Strategy },
  classes?: readonly string[],
): ParamProblem | undefined {
  const problem = (message: string) => ({ param: PARAM, message });
  if (!classes) return undefined;
  if (classes.length === 0) return problem('It balances classes, which a regression does not have; remove the step.');
  if (typeof strategy === 'number' && classes.length > 2)
    return problem(`A ratio needs two classes but there are ${classes.length}; give a number of rows for each label.`);
  return typeof strategy === 'object' ? checkLabels(PARAM, Object.keys(strategy), classes) : undefined;
}

interface ClassPlan {
  readonly label: number;
  readonly rows: Int32Array;
  /** How many rows it should end with; absent for a class that is left alone. */
  readonly size?: number;
}

/** What to do with each class that occurs, in sorted order. The first of equal classes is the majority or minority. */
export function planClasses(strategy: Strategy, direction: Direction, input: LabelledTable): ClassPlan[] {
  const { y, classes, table } = input;
  const counts = rowsPerClass(input);
  const rowsOf = new Map(rowsByCode(y).map((rows) => [y[rows[0]], rows]));
  const present = [...counts.keys()].filter((label) => counts[label] > 0);
  if (present.length < 2) return present.map((label) => ({ label, rows: rowsOf.get(label)! }));

  const majority = present.reduce((a, b) => (counts[b] > counts[a] ? b : a));
  const minority = present.reduce((a, b) => (counts[b] < counts[a] ? b : a));
  const model = direction === 'over' ? majority : minority;
  const sizeOf = (label: number): number | undefined => {
    if (typeof strategy === 'object')
      return Object.hasOwn(strategy, classes[label]) ? strategy[classes[label]] : undefined;
    if (typeof strategy === 'number') {
      if (label === model) return undefined;
      return Math.floor(direction === 'over' ? counts[model] * strategy : counts[model] / strategy);
    }
    const chosen: Record<Rule, boolean> = {
      auto: label !== model,
      all: true,
      minority: label === minority,
      majority: label === majority,
      'not minority': label !== minority,
      'not majority': label !== majority,
    };
    return chosen[strategy] ? counts[model] : undefined;
  };

  const plans = present.map((label) => {
    const size = sizeOf(label);
    if (size !== undefined && (direction === 'over' ? size < counts[label] : size > counts[label])) {
      const fix =
        typeof strategy === 'number' ? 'raise the ratio' : `ask for ${direction === 'over' ? 'more' : 'fewer'}`;
      throw paramError(
        PARAM,
        `${PARAM} asks for ${countOf(size, 'row')} of ${quote(classes[label])}, but it has ${formatCount(counts[label])} and this step only ${direction === 'over' ? 'adds' : 'removes'} rows; ${fix}.`,
      );
    }
    return { label, rows: rowsOf.get(label)!, size };
  });
  const total = plans.reduce((sum, plan) => sum + (plan.size ?? plan.rows.length), 0);
  if (total === 0) throw paramError(PARAM, `${PARAM} leaves no rows; ask for more.`);
  if (total * Math.max(1, table.columns.length) > LIMITS.cells) {
    throw new InputError(
      `The table would have ${countOf(total, 'row')}, over the limit of ${countOf(LIMITS.cells, 'cell')}; ask for fewer in ${PARAM}, or use RandomUnderSampler.`,
    );
  }
  return plans;
}

export function rowsToAdd({ rows, size }: ClassPlan): number {
  return (size ?? rows.length) - rows.length;
}

/** The rows of each part in turn, copied. Sparse columns stay so, unless the caller is to write to the copy. */
export function takeParts(input: LabelledTable, parts: readonly Int32Array[], isWritten = false): LabelledTable {
  const { table, y, weights, classes, groups, ordered, places } = input;
  const rows = concatenateRows(parts);
  let takeSparse: ReturnType<typeof sparseTaker> | undefined;
  const columns = table.columns.map((column) => {
    if (isWritten || isCoded(column) || !column.sparse) return takeColumn(column, rows);
    return named(sparseCells((takeSparse ??= sparseTaker(rows, table.rows))(column.sparse)), column.name);
  });
  return {
    table: { rows: rows.length, columns },
    y: takeNumbers(y, rows),
    weights: weights && takeNumbers(weights, rows),
    classes,
    ...(groups && { groups: Float64Array.from(rows, (row) => groups[row]) }),
    ...(ordered && { ordered, places: places ? rows.map((row) => places[row]) : rows }),
  };
}
