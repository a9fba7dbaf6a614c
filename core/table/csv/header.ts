import { parseDate } from '../cells/dates';
import { parseNumber } from '../cells/numbers';
import { isPlaceholder, parseBoolean } from '../cells/words';
import { isComment, usualWidth } from './delimiter';
import type { HeadRow } from './papa';

type Kind = 'missing' | 'number' | 'date' | 'boolean' | 'word';

/** Enough rows for a majority to tell each column's kind, and few enough to parse every cell of a wide table. */
const ROWS_TO_TYPE = 24;
/** A block of export details fits on a screen. Further down, a gap and a row of words start another table. */
const LONGEST_PREAMBLE = 30;
/** Room for pandas' three levels with the index's names, and a row of units. A higher limit would put real rows at risk. */
export const MOST_HEADER_ROWS = 5;

/** Where the table starts, as positions among the head's rows. */
export interface TableStart {
  readonly header?: number;
  readonly data: number;
  /** The first row could as well be a header as data. */
  readonly doubtful?: boolean;
}

export interface HeaderHints {
  /** `data.csv.header`. */
  readonly header?: boolean;
  /** The user has said how many lines to skip, so the first row is not a title. */
  readonly pinned: boolean;
  /** Names that a header is likely to have. */
  readonly names: ReadonlySet<string>;
  /** Whether the training file had a header. */
  readonly precedent?: boolean;
  readonly missing: readonly string[];
}

/** Tells titles, the header and a row of units from data, by how each row differs from the rows further down. */
export class HeaderFinder {
  readonly width: number;
  private readonly kinds: Kind[];

  constructor(
    private readonly rows: readonly HeadRow[],
    private readonly hints: HeaderHints,
  ) {
    this.width = usualWidth(rows);
    const full = rows.filter(({ cells }) => cells.length >= this.width);
    const body = full.slice(full.length >> 1).slice(-ROWS_TO_TYPE);
    this.kinds = Array.from({ length: this.width }, (_, column) => {
      const kinds = body.map(({ cells }) => this.kindOf(cells[column])).filter((kind) => kind !== 'missing');
      const isUsual = (kind: Kind) => kinds.filter((other) => other === kind).length >= kinds.length / 2;
      return kinds.length === 0 ? 'missing' : ((['number', 'date', 'boolean'] as const).find(isUsual) ?? 'word');
    });
  }

  find(): TableStart {
    const { rows, hints } = this;
    const named =
      hints.header === false ? -1 : rows.slice(0, hints.pinned ? 1 : undefined).findIndex(this.hasKnownNames);
    if (named >= 0) return this.headedAt(named);

    const first = hints.pinned ? 0 : this.firstRowOfTable();
    if (hints.header !== undefined) return hints.header ? this.headedAt(first) : { data: first };
    const { header, doubtful } = this.judge(first);
    return { ...(header ? this.headedAt(first) : { data: first }), doubtful };
  }

  /** Whether the row has words where data has values, so that a copy of it further down cannot be data. */
  isUnlikeData(at: number): boolean {
    return this.compare(this.rows[at]).unlike > 0;
  }

  private readonly hasKnownNames = ({ cells }: HeadRow): boolean => {
    const known = cells.filter((cell) => this.hints.names.has(cell) && !parseNumber(cell)).length;
    return cells.length >= this.width - 1 && known > Math.min(this.width, this.hints.names.size) / 2;
  };

  isMissing(cell: string): boolean {
    return cell === '' || isPlaceholder(cell) || this.hints.missing.includes(cell);
  }

  private kindOf(cell: string): Kind {
    if (this.isMissing(cell)) return 'missing';
    if (parseNumber(cell)) return 'number';
    if (parseBoolean(cell) !== undefined) return 'boolean';
    return parseDate(cell) ? 'date' : 'word';
  }

  /** Counts the row's cells in columns of numbers, dates or booleans that are, and are not, of that kind. */
  compare({ cells }: HeadRow): { like: number; unlike: number } {
    const counts = { like: 0, unlike: 0 };
    this.kinds.forEach((usual, column) => {
      const kind = usual === 'word' || usual === 'missing' ? 'missing' : this.kindOf(cells[column] ?? '');
      if (kind !== 'missing') counts[kind === usual ? 'like' : 'unlike']++;
    });
    return counts;
  }

  private firstRowOfTable(): number {
    const { rows, width } = this;
    const typed = this.kinds.some((kind) => kind !== 'word' && kind !== 'missing');
    const isData = (row: HeadRow) => {
      if (row.cells.length < width) return false;
      if (!typed) return !this.isTitle(row) && distinctCells(row) > Math.min(2, width - 1);
      const { like, unlike } = this.compare(row);
      return like > unlike;
    };
    // A block of export details may look like data, but a gap and a full header follow it.
    const afterGap = rows.slice(0, LONGEST_PREAMBLE).findIndex((row, at) => {
      if (at === 0 || row.line === rows[at - 1].nextLine || distinctCells(row) < width) return false;
      const { like, unlike } = this.compare(row);
      return (
        like === 0 && unlike > 0 && rows.slice(0, at).every((above) => distinctCells(above) <= 2) && !this.recurs(at)
      );
    });
    if (afterGap > 0 && this.compare(rows[0]).unlike < this.compare(rows[afterGap]).unlike) return afterGap;

    const found = rows.findIndex(isData);
    const untitled = rows.findIndex((row) => !this.isTitle(row));
    const data = found >= 0 ? found : Math.max(0, untitled);
    let best = -1;
    const merit = (row: HeadRow) => distinctCells(row) - (isComment(row) ? 0.5 : 0);
    for (let at = 0; at < data; at++) {
      if (this.isTitle(rows[at]) || rows[at].cells.length < width - 1) continue;
      if (best < 0 || (merit(rows[at]) > merit(rows[best]) && this.couldOutrank(at, best))) best = at;
    }
    const dataIsHeader = this.judge(data).header;
    if (best >= 0 && !(dataIsHeader && distinctCells(rows[best]) <= distinctCells(rows[data]) / 2)) return best;
    // A header with too few names must be reported, not passed over as a title.
    const short = rows.slice(0, data).findLastIndex((row) => !this.isTitle(row) && !isComment(row));
    return short >= 0 && !dataIsHeader ? short : data;
  }

  /** A fuller row below a header with a blank name or two is data that happens to lack its numbers. */
  private couldOutrank(lower: number, upper: number): boolean {
    const [above, below] = [upper, lower].map((at) => this.compare(this.rows[at]).unlike);
    return below >= above && (below > 0 || distinctCells(this.rows[upper]) <= this.width / 2);
  }

  private isTitle({ cells }: HeadRow): boolean {
    if (this.width === 1) return cells[0].startsWith('```');
    const alone = cells[0] !== '' && cells.every((cell, column) => column === 0 || cell === '');
    return alone && (cells.length === 1 || (this.width > 2 && this.kindOf(cells[0]) === 'word'));
  }

  /** Whether a row is a header, by the first sign that it shows: words over values, too few cells, or no repeats below. */
  private judge(at: number): { header: boolean; doubtful?: boolean } {
    const row = this.rows[at];
    const { like, unlike } = this.compare(row);
    if (like === 0 && unlike > 0) return { header: true };
    if (row.cells.length < this.width) return { header: true };
    const repeats = this.recurs(at);
    if (like === 0) {
      // Only words: a header's names do not come again as values.
      const filled = row.cells.filter(Boolean).length;
      if (repeats > filled / 2) return { header: false, doubtful: this.hints.precedent === undefined && filled < 3 };
      return { header: this.hints.precedent ?? true };
    }
    if (repeats > 0 && unlike < like) return { header: false };
    if (this.isSeries(row) && !this.rows.slice(at + 1, at + ROWS_TO_TYPE).some((other) => this.isSeries(other))) {
      return { header: this.rows.length > at + 1, doubtful: like < 3 };
    }
    if (unlike > 0) return { header: this.hints.precedent ?? true, doubtful: like > unlike };
    return { header: false };
  }

  /** How many of the row's words come again in their columns. */
  private recurs(at: number): number {
    const below = this.rows.slice(at + 1);
    const again = (cell: string, column: number) =>
      below.some(({ cells }) => cells[column] === cell) && this.kindOf(cell) === 'word';
    return this.rows[at].cells.filter(again).length;
  }

  /** Numbers as names: pandas' 0, 1, 2, or years or wavelengths at even steps. */
  private isSeries({ cells }: HeadRow): boolean {
    const numbers = cells.filter((cell) => /^\d+$/.test(cell)).map(Number);
    if (numbers.length < 2 || numbers.length < cells.filter((cell) => parseNumber(cell)).length) return false;
    const step = numbers[1] - numbers[0];
    if (step === 0 || numbers.some((value, at) => value !== numbers[0] + at * step)) return false;
    if (numbers.every((year) => year >= 1900 && year <= 2100) && Math.abs(step) <= 10) return true;
    const fractionsBelow = this.rows.at(-1)!.cells.some((cell) => /\d[.,]\d/.test(cell));
    return (
      step > 0 && (numbers.length >= 6 || (numbers[0] === 0 && step === 1 && (fractionsBelow || numbers.length >= 4)))
    );
  }

  private headedAt(header: number): TableStart {
    const below = this.rows[header + 1];
    if (!below || header + 2 >= this.rows.length || below.cells.length < this.width)
      return { header, data: header + 1 };
    const { like, unlike } = this.compare(below);
    const onlyUnits = unlike === below.cells.filter((cell) => this.kindOf(cell) !== 'missing').length;
    const isUnits =
      like === 0 && (unlike >= 2 || (unlike === 1 && onlyUnits && this.width > 1)) && !this.recurs(header + 1);
    const isRule = this.width > 1 && below.cells.every((cell) => /^[-–—=]*$/.test(cell));
    return { header, data: header + 1 + Math.max(isUnits || isRule ? 1 : 0, this.furtherLevels(header)) };
  }

  /** How many rows under a header are more of it, as under pandas' columns of several levels. Some may hold numbers. */
  private furtherLevels(header: number): number {
    const below = this.rows.slice(header + 1, header + MOST_HEADER_ROWS);
    const isWorded = (row: HeadRow) => {
      const { like, unlike } = this.compare(row);
      return row.cells.length >= this.width && like === 0 && unlike >= Math.max(2, this.width / 2);
    };
    const last = below.findLastIndex(isWorded);
    const isLevel = (row: HeadRow) =>
      isWorded(row) || (this.kinds[0] !== 'word' && this.kindOf(row.cells[0]) === 'word');
    const rest = this.rows.slice(header + last + 2);
    return last > 0 && below.slice(0, last).every(isLevel) && rest.length > 2 && !rest.some(isWorded) ? last + 1 : 0;
  }
}

function distinctCells({ cells }: HeadRow): number {
  return new Set(cells.filter(Boolean)).size;
}
