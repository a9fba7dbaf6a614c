// Headers of several rows: merged cells, pandas' columns of several levels, and the exports of survey tools.
import { parseDate } from '../cells/dates';
import { parseNumber } from '../cells/numbers';
import { MOST_HEADER_ROWS, type HeaderFinder, type TableStart } from './header';
import type { HeadRow } from './papa';

/** The rows that show best what data is like, since later ones may be footnotes or filled-down formulas. */
const NEXT_ROWS = 15;
/** What SurveyMonkey writes under a question that has one column. */
const ANSWER = /^(open-ended )?response$/i;
/** What pandas writes for a blank name that it once read. */
const UNNAMED = /^Unnamed: \d+(_level_\d+)?$/;
/** The cells of the third row of a Qualtrics export. */
const IMPORT_ID = /^\{\s*["']ImportId["']\s*:/;

/** A sheet's merged cells: its first and last row, and its first and last column, from 0. */
export interface MergedRange {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** The head's rows from `top` until `data` are the header. It has `names` if they come from all those rows. */
export interface HeaderStack {
  readonly top: number;
  readonly data: number;
  readonly names?: readonly string[];
}

/** Widens a header of one row to the rows above and below that belong to it. */
export class HeaderStacker {
  private readonly width: number;
  private readonly levels: readonly (readonly string[])[];

  constructor(
    private readonly rows: readonly HeadRow[],
    private readonly finder: HeaderFinder,
    private readonly merges: readonly MergedRange[] = [],
  ) {
    const width = (this.width = finder.width);
    this.levels = rows.map(({ cells, placed = cells }) =>
      placed.slice(0, width).map((cell) => (UNNAMED.test(cell) ? '' : cell)),
    );
  }

  /** Nothing if `start` has no header, and no other shows. */
  find(start: TableStart): HeaderStack | undefined {
    const header = start.header ?? start.data;
    let top = header;
    let data = Math.max(start.data, header + 1);
    while (top > 0 && data - top < MOST_HEADER_ROWS && this.isLevelAbove(top - 1, data)) top--;

    const { levels } = this;
    const marked = (test: (at: number) => boolean) =>
      levels.findIndex((_, at) => at > top && at <= top + MOST_HEADER_ROWS && test(at));
    const importIds = marked((at) => levels[at].some((cell) => IMPORT_ID.test(cell)));
    if (importIds > 0 && importIds <= header + 2) return { top: header, data: Math.max(data, importIds + 1) };
    const indexNames = marked((at) => at >= header && this.namesIndex(top, at));
    if (indexNames > 0) return this.joined(top, indexNames + 1);

    while (data - top < MOST_HEADER_ROWS && data < levels.length - 1 && this.isLevelBelow(top, data)) data++;
    if (start.header === undefined && data === header + 1) return undefined;
    const stack = this.joined(top, data);
    const helps = this.flawsOf(stack.names, top, data) < this.flawsOf(levels[header], top, data);
    return helps && data - top > 1 ? stack : { top: header, data };
  }

  /** The header of so many rows that has the most of the training file's names. */
  findLike(start: TableStart, height: number, names: readonly string[]): HeaderStack | undefined {
    const known = new Set(names);
    const countKnown = (cells: readonly string[]) => new Set(cells.filter((cell) => known.has(cell))).size;
    let best: HeaderStack | undefined;
    let most = Math.max(Math.min(this.width, known.size) / 2, ...this.levels.map(countKnown));
    for (let top = 0; top + height <= this.levels.length && top <= start.data; top++) {
      const stack = this.joined(top, top + height);
      if (countKnown(stack.names) > most) [best, most] = [stack, countKnown(stack.names)];
    }
    return best;
  }

  /** Names each column by its cells from top to bottom, as in `Spring Rain`. */
  joined(top: number, data: number): Required<HeaderStack> {
    const index = data - top > 2 && this.namesIndex(top, data - 1) ? this.levels[data - 1].filter(Boolean) : [];
    const spread = this.spread(top, index.length > 0 ? data - 1 : data);
    const names = Array.from({ length: this.width }, (_, column) => {
      const parts = spread.map((cells) => cells[column]).filter(Boolean);
      const telling = parts.filter((part, at) => at === 0 || (part !== parts[at - 1] && !ANSWER.test(part)));
      return index[column] ?? telling.join(' ');
    });
    return { top, data, names };
  }

  /** The rows with each group's name over all its columns. */
  private spread(top: number, data: number): string[][] {
    const levels = this.levels.slice(top, data);
    const merges = this.rows.slice(top, data).map(({ line }) => this.merges.filter((range) => range.top === line));
    const isMerged = merges.flat().some(({ left, right }) => right > left);
    return levels.map((cells, level) => {
      const spread = Array.from({ length: this.width }, (_, column) => cells[column] ?? '');
      for (const { left, right } of merges[level]) if (left >= 0) spread.fill(spread[left], left, right + 1);
      if (isMerged) return spread;

      // Text keeps no merges, so a name goes on over the blanks to its right that have names below them.
      const hasBelow = (column: number) => levels.slice(level + 1).some((lower) => lower[column]);
      const startsGroup = (column: number) => levels.slice(0, level + 1).some((upper) => upper[column]);
      const end = endOfGroups(cells, levels[level + 1] ?? []);
      for (let column = 1; column < end; column++)
        if (!startsGroup(column) && hasBelow(column) && hasBelow(column - 1)) spread[column] = spread[column - 1];
      return spread;
    });
  }

  /** How many columns these names leave without one of their own, though the header's rows say something of them. */
  private flawsOf(names: readonly string[], top: number, data: number): number {
    const levels = this.levels.slice(top, data);
    const spokenOf = names.filter((_, column) => levels.some((cells) => cells[column]));
    const answers = levels.some((cells) => cells === names) && names.some((name) => ANSWER.test(name)) ? 1 : 0;
    return spokenOf.length - new Set(spokenOf.filter(Boolean)).size + answers;
  }

  /** A title has one cell at the left, and export details have a date or a colon. */
  private isLevelAbove(at: number, data: number): boolean {
    const cells = this.levels[at];
    if (this.rows[at].nextLine !== this.rows[at + 1].line || cells.length < this.width) return false;
    if (!cells.slice(1).some(Boolean) || /^#|:$/.test(cells[0])) return false;
    if (cells.filter(Boolean).length === 2 && cells[0] && (parseDate(cells[1]) || /^\d+$/.test(cells[1])))
      return this.flawsOf(this.joined(at, data).names, at, data) === 0 && hasRepeats(this.levels[at + 1]);
    return true;
  }

  /** Whether a row that could be data is more of the header. It must show that, since a real row must not be lost. */
  private isLevelBelow(top: number, at: number): boolean {
    const { levels, rows, finder } = this;
    const cells = levels[at];
    if (this.merges.some((range) => range.top >= rows[top].line && isMergedInto(range, rows[at].line))) return true;
    if (this.groupsMergedIn(top) > 0 && this.groupsMergedIn(at) > Math.max(1, this.groupsMergedIn(at - 1))) return true;
    const below = levels.slice(at + 1);
    const next = below.slice(0, NEXT_ROWS);
    // The first column is empty here and in the header's lower rows, and filled from there on.
    const firstKey = next.findIndex((lower) => lower[0] !== '');
    const isWorded = (place: number) => {
      const { like, unlike } = finder.compare(rows[at + 1 + place]);
      return like === 0 && unlike > 0;
    };
    const lacksKey =
      cells[0] === '' && next.every((lower, place) => (place < firstKey ? isWorded(place) : lower[0] !== ''));
    const { like, unlike: unlikeLater } = finder.compare(rows[at]);
    const isOverNumbers = (cell: string, column: number) =>
      /\p{L}{2}/u.test(cell) &&
      !finder.isMissing(cell) &&
      !parseNumber(cell) &&
      next.every((lower) => parseNumber(lower[column] ?? ''));
    const unlike = Math.max(unlikeLater, cells.filter(isOverNumbers).length);
    if (like === 0 && lacksKey && cells.some((cell) => ANSWER.test(cell))) return true;

    // Columns that the row above leaves blank, or names as their left neighbour, must each get a name from this one.
    const above = levels[at - 1];
    const grouped = [...above.keys()].filter(
      (column) =>
        column > 0 &&
        (above[column] === '' ? cells[column] && levels[top].some(Boolean) : above[column] === above[column - 1]),
    );
    if (grouped.length === 0 || !grouped.every((column) => cells[column])) return false;
    if (like === 0) return unlike >= 2 || (lacksKey && unlike + grouped.length >= 2);

    // Numbers are names only where the groups repeat them, as they do years.
    const members = [...new Set(grouped.flatMap((column) => [column - 1, column]))];
    const repeatsNames = (row: readonly string[]) =>
      grouped.every((column) => row[column] !== row[column - 1]) &&
      2 * new Set(members.map((column) => row[column])).size <= members.length;
    const areYears = members.every((column) => /^(19|20)\d\d$/.test(cells[column]));
    const isOnce = !below.some((lower) => members.every((column) => lower[column] === cells[column]));
    return isOnce && (areYears ? lacksKey || repeatsNames(cells) : lacksKey && repeatsNames(cells));
  }

  /** How many ranges are merged across columns in a row. Each level of a header has more than the one above it. */
  private groupsMergedIn(at: number): number {
    return this.merges.filter(({ top, left, right }) => top === this.rows[at].line && right > left).length;
  }

  /** Under columns of several levels, pandas gives the names of the index a row of their own. */
  private namesIndex(top: number, at: number): boolean {
    const { levels, rows, finder } = this;
    const count = levels[at].filter(Boolean).length;
    const isBare = (cells: readonly string[]) => !cells.slice(count).some(Boolean);
    if (at - top < 2 || count === 0 || count >= this.width || !isBare(levels[at])) return false;
    const isName = (cell: string, column: number) =>
      !parseNumber(cell) && !parseDate(cell) && !levels.slice(at + 1).some((lower) => lower[column] === cell);
    if (levels[at].length < this.width || !levels[at].slice(0, count).every(isName)) return false;

    // The lowest level names every column. It has a name of its own at the left only if the columns were pivoted.
    const [upper, lowest] = [levels[top], levels[at - 1]];
    const isGrouped = hasRepeats(upper.slice(count)) || upper.slice(count).includes('');
    const { like, unlike } = finder.compare(rows[at - 1]);
    if (lowest.slice(count).filter(Boolean).length <= (this.width - count) / 2) return false;
    if (!lowest.slice(0, count).some(Boolean)) return !upper[0] && (isGrouped || (like === 0 && unlike > 0));
    const isLikeKeys = /\d/.test(levels[at][0]) || levels.slice(at + 1).some(isBare);
    return !isLikeKeys && (like === 0 ? unlike > 0 && (isGrouped || !upper[0]) : isGrouped && areWhole(lowest, count));
  }
}

const isMergedInto = ({ top, bottom }: MergedRange, line: number) =>
  top < line && line <= bottom && bottom - top < MOST_HEADER_ROWS;

const areWhole = (cells: readonly string[], from: number) =>
  !cells.slice(from).some((cell) => /\d[.,]\d*[1-9]/.test(cell));

function hasRepeats(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  return new Set(filled).size < filled.length;
}

/** Where the last group ends: once it has had the same names as the group before it, or else with the row. */
function endOfGroups(upper: readonly string[], lower: readonly string[]): number {
  const last = upper.findLastIndex(Boolean);
  const before = upper.slice(0, last).findLastIndex(Boolean);
  const size = last - before;
  const isAlike = before >= 0 && size > 1 && lower.slice(before, last).every((name, at) => name === lower[last + at]);
  return isAlike ? last + size : lower.length;
}
