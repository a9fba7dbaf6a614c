import { quote, quoteList } from '../../foundation/base/text';
import { mean } from '../../foundation/numeric/summary';
import { countCodes, rowsByCode, rowsWhere } from '../../learn/evaluation/strata';
import { findColumn, isCoded, isMissing, takeIntegers, takeNumbers, type Column } from '../../table/table';
import type { Dataset } from '../dataset/dataset';
import { findFormula, type Formula } from './measures/formula';
import { ranksOf } from './measures/samples';
import { binsOf, soloSample, soloSkills } from './measures/solo-skill';

/** A column, or a few together, from which the target can be read off almost perfectly. Plain data. */
export interface Giveaway {
  readonly columns: readonly string[];
  /** Completes a sentence that starts with the name of one of them. */
  readonly reason: string;
  /** A sentence on what was measured. */
  readonly evidence: string;
  /** Sure enough to leave out unasked. The others may honestly decide the target. */
  readonly isCertain: boolean;
}

/** One honest measurement can explain most of a number, so regression needs more before it is suspect. */
const SUSPECT = { classification: 0.88, regression: 0.98 };
/** How far it must be ahead. On an easy data set several columns do well, and none stands out. */
const LEAD = 0.15;
const FLAWLESS = 0.995;
const SAME_ORDER = 0.9995;
/** The share of a class's rows that may break the pattern of a column filled in afterwards. */
const EXCEPTIONS = 0.02;
/** More suspects than this are the nature of the table, and not leaks that hide each other. */
const MOST_ACCOMPLICES = 5;
const MOST_FORMULAS = 3;

/** Judges the dataset's features and the `idle` columns against those features, on training rows only. */
export function findGiveaways(dataset: Dataset, target: string, idle: readonly Column[] = []): Giveaway[] {
  const features = dataset.train.features.columns;
  const found = loneGiveaways(dataset, [...features, ...idle]);
  const targetColumn = findColumn(dataset.train.source.table, target)!;
  // Among the features first: a formula that needs an idle column is no longer a leak.
  for (const columns of idle.length ? [features, [...features, ...idle]] : [features]) {
    for (let round = 0; round < MOST_FORMULAS; round++) {
      const innocent = columns.filter(({ name }) => !found.some((giveaway) => giveaway.columns.includes(name)));
      const formula = findFormula(dataset, targetColumn, innocent);
      if (!formula) break;
      found.push(fromFormula(formula, target));
    }
  }
  return found;
}

function fromFormula({ columns, kind, plain }: Formula, target: string): Giveaway {
  const what = plain ?? `${kind === 'sum' ? 'a weighted sum' : 'a product of powers'} of ${quoteList(columns, 6)}`;
  return {
    columns,
    reason: `helps to give the target away (it is ${what})`,
    evidence: `${quote(target)} is ${what}, to within rounding.`,
    isCertain: plain !== undefined,
  };
}

function loneGiveaways(dataset: Dataset, columns: readonly Column[]): Giveaway[] {
  const skillOf = soloSkills(dataset);
  const features = dataset.train.features.columns;
  const suspects = columns.filter((column) => skillOf(column) >= SUSPECT[dataset.task]);
  const isAnswer = (column: Column): boolean => isCopy(dataset, column) || isAftermath(dataset, column);
  const answers = new Set(suspects.filter(isAnswer));
  // Measurements whose classes overlap a little are what an easy data set looks like, so they vouch for each other.
  const accomplices = suspects.filter(
    (column) => answers.has(column) || isCoded(column) || dataset.task === 'regression' || skillOf(column) >= FLAWLESS,
  );

  const judge = (column: Column, caught: readonly Column[]): Giveaway[] => {
    const isHidden = accomplices.includes(column) && accomplices.length <= MOST_ACCOMPLICES;
    const rivals = features.filter(
      (other) =>
        other !== column &&
        !answers.has(other) &&
        !caught.includes(other) &&
        !(isHidden && accomplices.includes(other)),
    );
    if (rivals.length === 0) return [];
    const [skill, next] = [skillOf(column), Math.max(...rivals.map(skillOf))];
    if (skill - next < LEAD && !(answers.has(column) && skill >= FLAWLESS)) return [];
    const percent = (share: number): string => `${Math.floor(Math.max(0, share) * 100)}%`;
    const measure = `gets ${percent(skill)} of the way from guessing to perfect, and the best ordinary column ${percent(next)}`;
    return [
      {
        columns: [column.name],
        reason: `gives the target away (alone it ${measure})`,
        evidence: `Alone, ${quote(column.name)} ${measure}.`,
        isCertain: answers.has(column),
      },
    ];
  };
  // A column worked out from an answer stands out, and must not then vouch for that answer.
  const caught = suspects.filter((column) => judge(column, []).length > 0);
  return suspects.flatMap((column) => judge(column, answers.has(column) ? caught : []));
}

/** The target under another name: a label for each class, or numbers in the same order. */
function isCopy(dataset: Dataset, column: Column): boolean {
  const { rows, y } = soloSample(dataset);
  if (soloSkills(dataset)(column) < FLAWLESS) return false;
  if (dataset.classes.length) return rowsByCode(binsOf(column, rows, 1)).length <= dataset.classes.length;
  if (column.type !== 'numeric') return false;
  const filled = rowsWhere(rows.length, (i) => !isMissing(column, rows[i]));
  const truth = ranksOf(takeNumbers(y, filled));
  const values = takeNumbers(column.values, takeIntegers(rows, filled));
  return [1, -1].some((sign) => {
    const ranks = ranksOf(values.map((value) => sign * value));
    // Spearman's correlation.
    return 1 - (6 * mean(ranks.map((rank, i) => (rank - truth[i]) ** 2))) / filled.length ** 2 >= SAME_ORDER;
  });
}

/** Recorded after the fact, as a refund is: blank or 0 for one class, and something else for all the others. */
function isAftermath(dataset: Dataset, column: Column): boolean {
  const { rows, y } = soloSample(dataset);
  const { length: classes } = dataset.classes;
  // A yes-or-no column that is nearly always right may just be a good test.
  if (classes === 0 || rowsByCode(binsOf(column, rows, 1)).length <= 2) return false;
  const isBlank = (row: number): boolean => isMissing(column, row) || (!isCoded(column) && column.values[row] === 0);
  const totals = countCodes(y, classes);
  const blanks = countCodes(
    y.filter((_, i) => isBlank(rows[i])),
    classes,
  );
  const shares = [...totals.keys()].filter((k) => totals[k] > 0).map((k) => blanks[k] / totals[k]);
  const [most, next] = shares.sort((a, b) => b - a);
  return most >= 1 - EXCEPTIONS && next <= EXCEPTIONS;
}
