// Where a model fails: groups of held-out rows, named by one or two columns, whose errors are clearly larger.
//
// Every group is tested against the other rows by a G-test of how often it has a mistake or, for a number, an error in
// the largest quarter, so that one wild row proves nothing. Bonferroni's correction counts every group that could have
// been named, which leaves a model whose errors fall evenly a chance of at most 5% of being shown any.
import { quote } from '../../foundation/base/text';
import { indexRange } from '../../foundation/numeric/random';
import { defineRoutine } from '../../foundation/threads/routine';
import { rowsByCode, rowsWhere } from '../../learn/evaluation/strata';
import { isCoded, isMissing, type Column, type Table } from '../../table/table';
import { describeCell } from './trend';

export interface Segment {
  /** Such as `age is at most 25`. */
  readonly conditions: readonly string[];
  readonly rows: number;
  /** The share of mistakes, or the mean absolute error in the target's unit. */
  readonly error: number;
  readonly elsewhere: number;
}

export interface Segments {
  readonly rows: number;
  readonly areOutOfFold: boolean;
  /** How many groups were tried, counting every pair. */
  readonly tried: number;
  /** The surest first. */
  readonly segments: readonly Segment[];
}

const FALSE_ALARMS = 0.05;
/** A smaller group's error is too unsteady to quote, even where the test passes. */
const FEWEST_ROWS = 20;
/** A group's error is at least this many times the others', and a pair's this many times that of either half. */
const CLEARLY = 1.5;
const PAIR_GAIN = 1.25;
/** The shares of a numeric column's rows, from either end, that are tried as groups. Each one more makes the correction stricter. */
const CUTS = [0.1, 0.25, 0.5];
/** Only so many of the surest groups are tried in pairs, since pairs grow with the square. */
const PAIRED = 12;
const MOST_SHOWN = 5;

interface Group {
  readonly columns: readonly string[];
  readonly conditions: readonly string[];
  readonly rows: Int32Array;
}

/** Some rows, how many of them have a mistake or a large error, and the sum of their errors. */
type Tally = Readonly<Record<'rows' | 'bad' | 'total', number>>;

function groupsOf(column: Column, count: number): Group[] {
  const { name, type } = column;
  const group = (words: string, rows: Int32Array): Group => ({
    columns: [name],
    conditions: [`${name} is ${words}`],
    rows,
  });
  const where = (test: (row: number) => boolean) => rowsWhere(count, test);
  const gaps = where((row) => isMissing(column, row));
  const groups = [group('missing', gaps)];
  if (isCoded(column)) {
    const shifted = column.codes.map((code) => code + 1);
    for (const rows of type === 'text' ? [] : rowsByCode(shifted))
      if (column.codes[rows[0]] >= 0) groups.push(group(quote(column.levels[column.codes[rows[0]]]), rows));
    return groups;
  }
  const { values } = column;
  const sorted = values.filter(Number.isFinite).sort();
  const [below, above] = type === 'date' ? ['up to', 'from'] : ['at most', 'at least'];
  // From the low end, and then from the high one.
  for (const sign of sorted.length ? [1, -1] : []) {
    const at = (share: number): number => sorted.at(sign > 0 ? share * sorted.length : -1 - share * sorted.length)!;
    for (const cut of new Set([0, ...CUTS].map(at))) {
      const words = `${cut === at(0) ? '' : `${sign > 0 ? below : above} `}${describeCell(cut, type)}`;
      const rows = where((row) => sign * values[row] <= sign * cut);
      groups.push(group(words, rows));
    }
  }
  return groups;
}

const entropy = (bad: number, rows: number): number =>
  [bad, rows - bad].reduce((total, part) => total - (part > 0 ? part * Math.log(part / rows) : 0), 0);

/** Half of G, for a group within `all`. Its chance of differing so much by luck is at most exp(-evidence). */
const evidenceOf = (group: Tally, all: Tally): number =>
  entropy(all.bad, all.rows) - entropy(group.bad, group.rows) - entropy(all.bad - group.bad, all.rows - group.rows);

const errorElsewhere = (group: Tally, all: Tally): number => (all.total - group.total) / (all.rows - group.rows);

export function findSegments(table: Table, errors: Float64Array): Pick<Segments, 'tried' | 'segments'> {
  const count = table.rows;
  const isMistakes = errors.every((error) => error === 0 || error === 1);
  const large = isMistakes ? 0 : errors.toSorted()[Math.floor(0.75 * (count - 1))];
  const tally = (rows: Int32Array): Tally => {
    let [bad, total] = [0, 0];
    for (const row of rows) [bad, total] = [bad + Number(errors[row] > large), total + errors[row]];
    return { rows: rows.length, bad, total };
  };
  const all = tally(indexRange(count));
  const isSizeable = ({ rows }: Group): boolean => rows.length >= FEWEST_ROWS && count - rows.length >= FEWEST_ROWS;
  const judge = (group: Group) => {
    const own = tally(group.rows);
    const evidence = own.bad / own.rows > all.bad / count ? evidenceOf(own, all) : 0;
    return { ...group, evidence, error: own.total / own.rows, elsewhere: errorElsewhere(own, all) };
  };

  const singles = table.columns
    .flatMap((column) => groupsOf(column, count).filter(isSizeable).map(judge))
    .sort((a, b) => b.evidence - a.evidence);
  const pairs = singles.slice(0, PAIRED).flatMap((first, at, leaders) => {
    const inFirst = new Set(first.rows);
    return leaders.slice(at + 1).flatMap((second) => {
      const pair = {
        columns: [...first.columns, ...second.columns],
        conditions: [...first.conditions, ...second.conditions],
        rows: second.rows.filter((row) => inFirst.has(row)),
      };
      const judged = first.columns[0] !== second.columns[0] && isSizeable(pair) && judge(pair);
      return judged && judged.error >= PAIR_GAIN * Math.max(first.error, second.error) ? [judged] : [];
    });
  });
  const possible = [singles.length, (singles.length * (singles.length - 1)) / 2];
  const clear = [...singles, ...pairs]
    .filter(({ columns, evidence }) => evidence > Math.log((2 * possible[columns.length - 1]) / FALSE_ALARMS))
    .filter(({ error, elsewhere }) => error >= CLEARLY * elsewhere)
    .sort((a, b) => b.evidence - a.evidence);

  // A group is news only if it is still clearly worse among the rows that no surer one has named.
  const isNamed = new Uint8Array(count);
  const segments: Segment[] = [];
  for (const { conditions, rows, error, elsewhere } of clear) {
    const fresh = tally(rows.filter((row) => !isNamed[row]));
    const unnamed = tally(rowsWhere(count, (row) => !isNamed[row]));
    const isWorse = fresh.total / fresh.rows >= CLEARLY * errorElsewhere(fresh, unnamed);
    const isLuck = evidenceOf(fresh, unnamed) <= Math.log(possible[conditions.length - 1] / FALSE_ALARMS);
    if (fresh.rows < FEWEST_ROWS || !isWorse || isLuck) continue;
    for (const row of rows) isNamed[row] = 1;
    if (segments.push({ conditions, rows: rows.length, error, elsewhere }) === MOST_SHOWN) break;
  }
  return { tried: possible[0] + possible[1], segments };
}

export const FIND_SEGMENTS = defineRoutine(
  'explain.segments',
  ({ table, errors }: { table: Table; errors: Float64Array }) => findSegments(table, errors),
);
