// Finds totals, subtotals and averages. A label nominates a row, and its numbers must then add up.
import { Stretches, type Agreement } from './arithmetic';
import { summaryLabelOf, type SummaryLabel } from './summary-labels';
import type { ColumnView, TableView } from './table-view';

/** Subtotals are labelled at the left of a report, which is short enough for a person to read. */
const LABEL_COLUMNS = 5;
const MOST_LABELS = 20_000;
const MOST_SUBTOTALS = 5_000;
/** More rows of statistics than stand under a table. */
export const LONGEST_FOOT = 12;
/** Each costs a pass over the table, and a total that adds up in these needs no more proof. */
const COLUMNS_TO_CHECK = 40;
/** The stretches that one subtotal may cover, where subtotals are nested. */
const MOST_NESTED = 60;
/** A label that recurs is an ordinary one unless nearly all of its rows add up. */
const AGREEING_SHARE = 0.8;
/** With no label to go by, fewer rows could add up by chance. */
const FEWEST_UNLABELLED = 5;

/** A nominated row. One with no label is the last, and stands out by its numbers. */
interface Nominee {
  readonly row: number;
  readonly label?: SummaryLabel;
}

export interface Totals {
  readonly found: readonly Nominee[];
  /** A last row that is labelled as a total, but does not add up. */
  readonly doubtful?: Nominee;
}

const addsUp = ({ statistic }: SummaryLabel) => statistic === 'sum' || statistic === 'all' || statistic === 'mean';

/** `indexLabels` are the last rows' cells in a column of row numbers, which the table leaves out. */
export function findTotals(
  table: TableView,
  ignored: ReadonlySet<number>,
  indexLabels: ReadonlyMap<number, string>,
): Totals {
  const numeric = table.columns.filter((column) => column.isNumeric).slice(0, COLUMNS_TO_CHECK);
  const foot = footOf(table, ignored, indexLabels);
  const groups = labelledAbove(table, foot[0]?.row ?? table.rows, ignored);
  if (foot.length + groups.length === 0 || table.rows < 3) return { found: [] };

  // First each group of labelled rows is judged as subtotals. Then the foot is, less any of its rows that are ordinary.
  const judge = (above: Nominee[][], below: Nominee[]) => {
    const cuts = [...above.flat(), ...below].map(({ row }) => row).sort((a, b) => a - b);
    return new Judge(table, new Stretches(numeric, table.rows, cuts, ignored), cuts);
  };
  const first = judge(groups, foot);
  const subtotals = groups.filter((group) => first.areSubtotals(group));
  const ordinary = new Set(
    groups.flatMap((group) => (subtotals.includes(group) ? [] : group.map(({ label }) => label!.text))),
  );
  const rest = foot.slice(foot.findLastIndex(({ label }) => label && ordinary.has(label.text)) + 1);

  // Rows that proved ordinary count towards the totals below them.
  for (let from = 0; from < rest.length; from++) {
    const isAsFirst = subtotals.length === groups.length && from === 0;
    const totals = (isAsFirst ? first : judge(subtotals, rest.slice(from))).totalsAmong(rest.slice(from));
    if (totals.length > 0) return { found: [...subtotals.flat(), ...totals] };
  }
  const last = rest.at(-1);
  const isDoubtful = last?.label?.isBare && addsUp(last.label) && !/^all$/i.test(last.label.text);
  return { found: subtotals.flat(), doubtful: isDoubtful ? last : undefined };
}

/** Says which nominated rows add up. `cuts` are all of them, rising, and none counts towards another's sum. */
class Judge {
  private readonly cutOf: ReadonlyMap<number, number>;

  constructor(
    private readonly table: TableView,
    private readonly stretches: Stretches,
    cuts: readonly number[],
  ) {
    this.cutOf = new Map(cuts.map((row, cut) => [row, cut]));
  }

  areSubtotals(group: readonly Nominee[]): boolean {
    let [failures, proofs] = [0, 0];
    for (const { row, label } of group) {
      const agreeing = this.comparisons(row).filter(mostlyAgrees);
      if (agreeing.length === 0 && ++failures > (1 - AGREEING_SHARE) * group.length) return false;
      const proves = ({ rows, sums, means }: Agreement) =>
        group.length > 1 ? rows > 1 : rows > 2 && (sums + means > 1 || (sums > 0 && label!.isBare));
      if (agreeing.some(proves)) proofs++;
    }
    // Groups of one row repeat that row, which proves nothing.
    return proofs > group.length / 2 || (failures === 0 && proofs > 1);
  }

  /** Names such as `Max` and `N` count only beside another statistic. */
  totalsAmong(foot: readonly Nominee[]): Nominee[] {
    const proven = foot.filter(({ row, label }) =>
      label && !addsUp(label) ? this.stretches.holds(row, label.statistic) : this.isTotal(row, label),
    );
    return proven.length > 1 || proven.some(({ label }) => !label || addsUp(label)) ? proven : [];
  }

  private isTotal(row: number, label: SummaryLabel | undefined): boolean {
    const whole = this.stretches.compare(row, 0, this.cutOf.get(row)! + 1);
    const { rows, cells, sums, broadSums, means, nearMeans } = whole;
    const { columns } = this.table;
    const words = columns.filter((column) => column.word(row)).length;
    if (!label) {
      const hasGap = columns.some((column) => column.sample.length > 0 && !column.has(row));
      const isProven = broadSums > 1 ? mostlyAgrees(whole) : hasGap && words === 0 && sums + means === cells;
      return rows >= FEWEST_UNLABELLED && isProven && (broadSums > 0 || means > 1);
    }
    if (rows < 2) return false;
    if (label.isBare && (sums > 0 || (means > 0 && words <= 1 && label.statistic === 'mean'))) return true;
    // A pivot table's margin is the mean of the rows that went into it, so a weighted mean of those that it shows.
    if (label.isBare && label.statistic === 'all' && words <= 1 && cells > 0 && nearMeans === cells) return true;
    return this.comparisons(row).some((agreement) => mostlyAgrees(agreement) && (agreement.rows > 1 || cells > 1));
  }

  /** With the stretches that end at the row, and those that start there. */
  private comparisons(row: number): Agreement[] {
    const [cut, end] = [this.cutOf.get(row)! + 1, this.cutOf.size + 1];
    const spans = [
      [0, cut],
      [cut, end],
    ];
    for (let size = 1; size <= MOST_NESTED; size++) {
      if (cut - size > 0) spans.push([cut - size, cut]);
      if (cut + size < end) spans.push([cut, cut + size]);
    }
    const compare = ([from, to]: number[]) => this.stretches.compare(row, from, to);
    const nearest = spans.slice(0, 4).map(compare);
    // Over many spans a mean would soon agree by chance.
    if (nearest.some(mostlyAgrees)) return nearest;
    return spans
      .slice(4)
      .map(compare)
      .filter(({ sums, cells }) => sums === cells);
  }
}

function mostlyAgrees({ cells, sums, means }: Agreement): boolean {
  return cells > 0 && (2 * sums >= cells || 2 * (sums + means) > cells);
}

/** The nominated rows with which the table ends. */
function footOf(table: TableView, ignored: ReadonlySet<number>, indexLabels: ReadonlyMap<number, string>): Nominee[] {
  const foot: Nominee[] = [];
  for (let row = table.rows - 1; row > 1 && foot.length < LONGEST_FOOT; row--) {
    if (ignored.has(row)) continue;
    const words = [indexLabels.get(row) ?? '', ...table.columns.map((column) => column.word(row))].filter(Boolean);
    const label = words.slice(0, LABEL_COLUMNS).map(summaryLabelOf).find(Boolean);
    if (!label && !standsOut(table, row)) break;
    foot.unshift({ row, label });
  }
  return foot;
}

/** A quick test that spares most tables the adding up: the row lacks all its words, or outgrows the first rows. */
function standsOut({ columns }: TableView, row: number): boolean {
  const numbers = columns.filter((column) => column.isNumeric && !Number.isNaN(column.number(row)));
  const worded = columns.filter((column) => !column.isNumeric && column.sample.length > 0);
  const outgrows = (column: ColumnView) =>
    column.sample
      .slice(0, 10)
      .every((other) => other >= row || Math.abs(column.number(other)) < Math.abs(column.number(row)));
  if (numbers.every((column) => column.number(row) === 0)) return false;
  return (
    (worded.length > 0 && !worded.some((column) => column.has(row))) ||
    2 * numbers.filter(outgrows).length >= numbers.length
  );
}

/** The labelled rows above `end`, grouped by the column and the statistic of their label. */
function labelledAbove({ columns, rows }: TableView, end: number, ignored: ReadonlySet<number>): Nominee[][] {
  const taken = new Set(ignored);
  return columns.slice(0, LABEL_COLUMNS).flatMap(({ raw: { dictionary, codes } }) => {
    if (!codes || dictionary.size > MOST_LABELS) return [];
    const labels = dictionary.texts().map(summaryLabelOf);
    if (!labels.some((label) => label && addsUp(label))) return [];
    const [sums, means]: Nominee[][] = [[], []];
    for (let row = 0; row < end; row++) {
      const label = codes[row] ? labels[codes[row] - 1] : undefined;
      const group = label?.statistic === 'mean' ? means : sums;
      if (label && addsUp(label) && group.length <= MOST_SUBTOTALS && !taken.has(row)) group.push({ row, label });
    }
    const groups = [sums, means].filter(({ length }) => length > 0 && length <= Math.min(MOST_SUBTOTALS, rows / 2));
    for (const { row } of groups.flat()) taken.add(row);
    return groups;
  });
}
