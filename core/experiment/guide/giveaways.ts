// Finds the columns that give the target away, on the training rows only. There are two checks:
//
// - One column predicts the target almost perfectly, and far better than the other columns do.
// - The target is a formula of a few columns, as `total` is `price + tax`.
//
// A credit score may honestly decide a loan, so a strong column only earns a warning. The guide leaves a column out
// unasked only when its shape shows it to be the answer: a copy, something recorded afterwards, or a plain formula.
//
// A column's skill is how well it predicts alone, from 0 for guessing to 1 for perfect. The limits are judgements that
// trade missed leaks against false alarms.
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
  /** Sure enough to leave out unasked. */
  readonly isCertain: boolean;
}

/**
 * The skill that makes a column a suspect. For two classes, 0.88 is being right on 94% of each. A number needs more,
 * since one honest measurement can explain most of it, as floor area does a price.
 */
export const SUSPECT_SKILL = { classification: 0.88, regression: 0.98 };
/** Perfect, but for a few mistyped rows in a thousand. */
const FLAWLESS_SKILL = 0.995;
/** A suspect must beat the best ordinary column by this much. On an easy table several do well, and none stands out. */
const LEAST_LEAD = 0.15;
/** A table has a few leaks at most. With more columns than this that could be leaks, it is simply an easy table. */
const MOST_LEAKS = 5;
/** Each costs a regression, and a target seldom has more: a sum of parts, say, and a price times a quantity. */
const MOST_FORMULAS = 3;
/** The rank correlation of a copy. It allows for the ties that rounding makes, and little else. */
const SAME_ORDER = 0.9995;
/** The share of a class's rows that may break the pattern of a column recorded afterwards, as late entries do. */
const MOST_EXCEPTIONS = 0.02;

/** `dropped` columns are judged too, so that advice can say why they should stay out. */
export function findGiveaways(dataset: Dataset, target: string, dropped: readonly Column[] = []): Giveaway[] {
  const features = dataset.train.features.columns;
  const found = loneGiveaways(dataset, [...features, ...dropped]);
  const targetColumn = findColumn(dataset.train.source.table, target)!;
  // The features alone come first, or a harmless formula that needs a dropped column could hide one that needs none.
  for (const columns of dropped.length ? [features, [...features, ...dropped]] : [features]) {
    for (let round = 0; round < MOST_FORMULAS; round++) {
      const unflagged = columns.filter(({ name }) => !found.some((giveaway) => giveaway.columns.includes(name)));
      const formula = findFormula(dataset, targetColumn, unflagged);
      if (!formula) break;
      found.push(fromFormula(formula, target));
    }
  }
  return found;
}

/** `price + tax` is bookkeeping. With weights, it may be a law of nature that the user hopes to find. */
function fromFormula({ columns, kind, plain }: Formula, target: string): Giveaway {
  const what = plain ?? `${kind === 'sum' ? 'a weighted sum' : 'a product of powers'} of ${quoteList(columns, 6)}`;
  return {
    columns,
    reason: `helps to give the target away (it is ${what})`,
    evidence: `${quote(target)} is ${what}, to within rounding.`,
    isCertain: plain !== undefined,
  };
}

/**
 * Fires for a suspect that leads the best ordinary column, and for a flawless answer whatever the others score.
 *
 * The work is in deciding which columns are ordinary. If `refund_days` and `refund_amount` both leak `returned`,
 * neither leads the other, so columns that could be leaks are not compared with each other. But the length and width of
 * a petal both nearly tell the species, honestly: numbers whose classes overlap a little stay ordinary.
 */
function loneGiveaways(dataset: Dataset, columns: readonly Column[]): Giveaway[] {
  const skillOf = soloSkills(dataset);
  const suspects = columns.filter((column) => skillOf(column) >= SUSPECT_SKILL[dataset.task]);
  const answers = suspects.filter((column) => isCopy(dataset, column) || isRecordedAfterwards(dataset, column));
  const isFlawless = (column: Column): boolean => skillOf(column) >= FLAWLESS_SKILL;
  const possibleLeaks = suspects.filter(
    (column) => answers.includes(column) || isCoded(column) || dataset.task === 'regression' || isFlawless(column),
  );

  const judge = (column: Column, setAside: readonly Column[]): Giveaway | undefined => {
    const fellows = possibleLeaks.includes(column) && possibleLeaks.length <= MOST_LEAKS ? possibleLeaks : [];
    const excluded = new Set([column, ...answers, ...fellows, ...setAside]);
    const ordinary = dataset.train.features.columns.filter((other) => !excluded.has(other));
    if (ordinary.length === 0) return undefined;
    const [skill, next] = [skillOf(column), Math.max(...ordinary.map(skillOf))];
    const isCertain = answers.includes(column);
    if (skill - next < LEAST_LEAD && !(isCertain && isFlawless(column))) return undefined;
    const percent = (share: number): string => `${Math.floor(Math.max(0, share) * 100)}%`;
    const measure = `gets ${percent(skill)} of the way from guessing to perfect, and the best ordinary column ${percent(next)}`;
    return {
      columns: [column.name],
      reason: `gives the target away (alone it ${measure})`,
      evidence: `Alone, ${quote(column.name)} ${measure}.`,
      isCertain,
    };
  };
  // If `risk` is worked out from the answer `refund_amount`, it is flagged, and so is no ordinary column for that
  // answer to beat.
  const flagged = suspects.filter((column) => judge(column, []));
  return suspects.flatMap((column) => judge(column, answers.includes(column) ? flagged : []) ?? []);
}

const distinctIn = (column: Column, rows: Int32Array): number => rowsByCode(binsOf(column, rows, 1)).length;

/** The target under another name: one label for each class, or numbers in the same order, as cents are for dollars. */
function isCopy(dataset: Dataset, column: Column): boolean {
  const { rows, y } = soloSample(dataset);
  if (soloSkills(dataset)(column) < FLAWLESS_SKILL) return false;
  if (dataset.classes.length) return distinctIn(column, rows) <= dataset.classes.length;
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

/** Blank or 0 for one class, and something else for all the others, as a refund is for the orders that were kept. */
function isRecordedAfterwards(dataset: Dataset, column: Column): boolean {
  const { rows, y } = soloSample(dataset);
  const { length: classes } = dataset.classes;
  // A yes-or-no column that is nearly always right may just be a good test.
  if (classes === 0 || distinctIn(column, rows) <= 2) return false;
  const isBlank = (row: number): boolean => isMissing(column, row) || (!isCoded(column) && column.values[row] === 0);
  const blankRows = y.filter((_, i) => isBlank(rows[i]));
  const [totals, blanks] = [countCodes(y, classes), countCodes(blankRows, classes)];
  const shares = [...totals.keys()].filter((k) => totals[k] > 0).map((k) => blanks[k] / totals[k]);
  const [most, next] = shares.sort((a, b) => b - a);
  return most >= 1 - MOST_EXCEPTIONS && next <= MOST_EXCEPTIONS;
}
