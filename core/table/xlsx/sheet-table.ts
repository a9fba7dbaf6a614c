import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { countOf, quote, quoteList } from '../../foundation/base/text';
import { CellKind } from '../cells/block';
import { cleanText } from '../cells/words';
import { placeTable, type Placement } from '../csv/layout';
import type { HeadRow } from '../csv/papa';
import type { MergedRange } from '../csv/stacked-header';
import { MOST_BLANK_ROWS } from '../csv/splitter';
import { describeLines, info, LINES_IN_NOTE, warning } from '../notes';
import type { RowFile } from '../rows/row-file';
import { TO_KEEP_ROWS } from '../rows/sift';
import { TypedFile, type RowSource, type TypedRow } from '../rows/typed-file';
import type { ReadNote, ReadOptions } from '../source';
import { asPoints } from '../typing/percentages';
import { CellCount, columnLetters, SheetCells, type SheetRow } from './sheet-cells';
import { countFilledRows, MergeFiller, readMerges, readTotalsRows, referenceOf } from './sheet-ranges';
import { Workbook } from './workbook';
import { streamXml } from './xml';

/** As many as the lines that a text file's layout is found from. */
const HEAD_ROWS = 120;
const SHEET_ROWS = 2 ** 20;
/** Past so many empty columns, far more than a screen shows, cells are no part of the same table. */
const WIDEST_GAP = 256;
const FOOTNOTE = /^(\*|©|(sources?|notes?|generated|exported|printed)\b)/i;

/** The columns of a sheet that its table takes up. */
interface Span {
  readonly left: number;
  readonly width: number;
}

interface OpenSheet {
  readonly workbook: Workbook;
  readonly name: string;
  readonly part: string;
  readonly others: readonly string[];
  readonly cells: SheetCells;
  readonly pieces: AsyncGenerator<number>;
  readonly totals: readonly MergedRange[];
  /** Costs a pass over the sheet, so it is called only once a row has an empty cell. */
  merges(): Promise<MergedRange[]>;
}

export async function openSheet(path: string, options: ReadOptions): Promise<RowFile> {
  const workbook = await Workbook.open(path, options.signal);
  let source: SheetTable;
  try {
    const choices = await workbook.choices();
    const { name, part } = workbook.choose(options, choices);
    const others = choices.map((choice) => choice.name).filter((other) => other !== name);
    const cells = new SheetCells(await workbook.sharedTexts(), await workbook.numberStyles(), workbook.is1904);
    const pieces = streamXml(workbook.archive, part, cells, options.signal);
    const totals = options.csv?.keep_rows ? [] : await readTotalsRows(workbook.archive, part);
    let merged: Promise<MergedRange[]> | undefined;
    const merges = () => (merged ??= readMerges(workbook.archive, part, options.signal));
    source = await SheetTable.find({ workbook, name, part, others, cells, pieces, totals, merges }, options);
  } catch (error) {
    await workbook.archive.close();
    throw error;
  }
  return TypedFile.open(path, options, source);
}

/** The table within a sheet, without what people write above, beside and below it. */
class SheetTable implements RowSource {
  private readonly skippedLines: number[] = [];
  private readonly totalsLines: number[] = [];
  private filler: MergeFiller | undefined;
  private previous: SheetRow | undefined;
  private readonly beside = new CellCount();
  /** Columns that had a percent sign in training, where 45% was 45. */
  private readonly inHundredths: ReadonlySet<number>;
  private lastLine: number;

  private constructor(
    private readonly sheet: OpenSheet,
    private readonly options: ReadOptions,
    private readonly span: Span,
    readonly layout: Placement,
    private head: SheetRow[] | undefined,
    public progress: number,
  ) {
    const trained = options.like?.format.columns ?? [];
    const signed = new Set(trained.filter(({ unit, percent }) => unit === '%' && !percent).map(({ name }) => name));
    this.inHundredths = new Set(layout.names.flatMap((name, at) => (signed.has(name) ? span.left + at : [])));
    this.lastLine = layout.firstLine - 1;
  }

  static async find(sheet: OpenSheet, options: ReadOptions): Promise<SheetTable> {
    const { file } = sheet.workbook.archive;
    let head: SheetRow[] = [];
    let progress = 0;
    while (head.length < HEAD_ROWS && progress < 1) {
      progress = ((await sheet.pieces.next()).value as number | undefined) ?? 1;
      head = head.concat(sheet.cells.take().filter(({ line }) => line > (options.csv?.skip_rows ?? 0)));
    }
    if (head.length === 0) {
      const fix =
        sheet.others.length > 0 ? `set data.sheet to ${quote(sheet.others[0])}` : 'it needs a header and rows of data';
      throw new InputError(`The sheet ${quote(sheet.name)} is empty; ${fix}.`, { file });
    }
    const first = head.slice(0, HEAD_ROWS);
    const span = spanOf(first);
    const isRagged = first.some((row) => filledIn(row) > 1 && hasGap(row, span));
    const merges = (isRagged ? await sheet.merges() : [])
      .filter(({ top, left }) => top <= first.at(-1)!.line && left >= span.left && left < span.left + span.width)
      .map((range) => ({ ...range, left: range.left - span.left, right: range.right - span.left }));
    const layout = placeTable(headRowsOf(first, span), options, file, merges);
    return new SheetTable(sheet, options, span, { ...layout, percentColumns: new Set() }, head, progress);
  }

  get lastTypedLine(): number {
    return this.sheet.cells.lastTypedLine;
  }

  async countRows(): Promise<number | undefined> {
    if (this.span.width * SHEET_ROWS <= LIMITS.cells) return undefined;
    return countFilledRows(this.sheet.workbook.archive, this.sheet.part, this.options.signal);
  }

  async nextRows(): Promise<TypedRow[] | undefined> {
    let rows = this.head;
    this.head = undefined;
    if (!rows) {
      const piece = await this.sheet.pieces.next();
      if (piece.done) return undefined;
      this.progress = piece.value;
      rows = this.sheet.cells.take();
    }
    if (!this.filler && rows.some((row) => row.line >= this.layout.firstLine && hasGap(row, this.span))) {
      const { left, width } = this.span;
      const isInTable = (range: MergedRange) =>
        range.bottom > range.top &&
        range.top >= this.layout.firstLine &&
        range.left >= left &&
        range.left < left + width;
      this.filler = new MergeFiller((await this.sheet.merges()).filter(isInTable));
      if (this.previous) this.filler.fill(this.previous);
    }
    const data: TypedRow[] = [];
    for (const row of rows) {
      const above = Math.max(this.lastLine, this.skippedLines.at(-1) ?? 0, this.totalsLines.at(-1) ?? 0);
      const kept = row.line >= this.layout.firstLine && this.dataOf(row);
      if (!kept) continue;
      if (this.layout.blankRows && row.line - above <= MOST_BLANK_ROWS)
        for (let line = above + 1; line < row.line; line++) data.push({ line, cells: [], kinds: [] });
      data.push(kept);
    }
    this.previous = rows.at(-1) ?? this.previous;
    return data;
  }

  describe(): ReturnType<RowSource['describe']> {
    const { name, others } = this.sheet;
    const { header, headerRows, skipRows, unitsLines } = this.layout;
    const skipped_lines = [...unitsLines, ...this.skippedLines, ...this.totalsLines];
    const format = {
      kind: 'xlsx' as const,
      sheet: name,
      ...(others.length > 0 && { other_sheets: others }),
      header,
      ...(headerRows && { header_rows: headerRows }),
      ...(this.filler?.used.size && { filled_merges: true as const }),
      skip_rows: skipRows,
      ...(this.span.left > 0 && { skip_columns: this.span.left }),
      ...(skipped_lines.length > 0 && { skipped_lines }),
    };
    return { format, notes: [...this.layout.notes, ...this.notes()] };
  }

  async close(): Promise<void> {
    await this.sheet.pieces.return(undefined);
    await this.sheet.workbook.archive.close();
  }

  private dataOf(row: SheetRow): TypedRow | undefined {
    const { left, width } = this.span;
    const { line } = row;
    for (const column of row.percents ?? []) {
      this.layout.percentColumns!.add(this.layout.names[column - left]);
      if (this.inHundredths.has(column)) row.cells[column] = String(asPoints(Number(row.cells[column])));
    }
    const isWithin = left === 0 && row.cells.length <= width;
    const within = <Cell>(all: Cell[]) => (isWithin ? all : all.slice(left, left + width));
    const own = within(row.cells);
    if (!isWithin && (row.cells.length > left + width || firstColumnOf(row) < left)) {
      const isOutside = (column: number) => column < left || column >= left + width;
      this.beside.add(line, () => `${columnLetters(columnsOf(row).find(isOutside)!)}${line}`);
    }
    if (!own.some(Boolean)) return undefined;
    const isTotals = (range: MergedRange) =>
      range.top === line && range.left <= left + width / 2 && range.right >= left + (width - 1) / 2;
    if (this.sheet.totals.some(isTotals)) {
      this.totalsLines.push(line);
      return undefined;
    }

    this.filler?.fill(row);
    const [cells, kinds] = [within(row.cells), within(row.kinds)];
    const first = cells.findIndex(Boolean);
    const isLone = width > 1 && kinds[first] === CellKind.text && cells.findLastIndex(Boolean) === first;
    const isFootnote =
      isLone && !this.options.csv?.keep_rows && (line > this.lastLine + 1 || FOOTNOTE.test(cells[first]!));
    if (isFootnote || this.layout.repeatable?.every((name, column) => name === (cells[column] ?? ''))) {
      this.skippedLines.push(line);
      return undefined;
    }
    this.lastLine = line;
    return { line, cells, kinds };
  }

  private notes(): ReadNote[] {
    const { name, others, cells } = this.sheet;
    const { errors, unsaved } = cells;
    const { skippedLines, totalsLines, beside } = this;
    const merged = [...(this.filler?.used ?? [])];
    const isGuess = others.length > 0 && this.options.sheet === undefined;
    const notes = [
      isGuess &&
        warning(
          'other-sheets',
          `The sheet ${quote(name)} was read, and the workbook also has ${quoteList(others)}; to choose, set data.sheet.`,
        ),
      unsaved.count > 0 &&
        warning(
          'unsaved-formulas',
          `Read ${countOf(unsaved.count, 'formula')} with no saved value (${unsaved.example}) as missing; open the workbook in a spreadsheet and save it again.`,
          { lines: unsaved.lines },
        ),
      errors.count > 0 &&
        warning(
          'error-cells',
          `Read ${countOf(errors.count, 'error')} (${errors.example}) as missing; correct the workbook if a value is meant.`,
          { lines: errors.lines },
        ),
      merged.length > 0 &&
        warning(
          'merged-cells',
          `Cells are merged over several rows, such as ${referenceOf(merged[0])}, and each of those rows was given the value; unmerge them if it belongs to the first alone.`,
          { lines: merged.slice(0, LINES_IN_NOTE).map(({ top }) => top) },
        ),
      totalsLines.length > 0 &&
        info(
          'totals-row',
          `Left out ${describeLines(totalsLines)}, which the workbook marks as a table's totals; ${TO_KEEP_ROWS}`,
          { lines: totalsLines.slice(0, LINES_IN_NOTE) },
        ),
      skippedLines.length > 0 &&
        info(
          'skipped-lines',
          `Skipped ${describeLines(skippedLines)}: footnotes and repeats of the header are not data. To read footnotes as rows, set data.csv.keep_rows to true.`,
          { lines: skippedLines.slice(0, LINES_IN_NOTE) },
        ),
      beside.count > 0 && info('beside-table', `Left out what stands beside the table (${beside.example}).`),
    ];
    return notes.filter((note) => note !== false);
  }
}

/** The row's filled columns, without a visit to each of the thousands that may lie between them. */
const columnsOf = ({ cells }: SheetRow): number[] => Object.keys(cells).map(Number);
const filledIn = (row: SheetRow): number => columnsOf(row).length;
const firstColumnOf = ({ cells }: SheetRow): number => cells.findIndex(Boolean);

function hasGap({ cells }: SheetRow, { left, width }: Span): boolean {
  for (let column = left; column < left + width; column++) if (cells[column] === undefined) return true;
  return false;
}

/** The table starts where its full rows do. It ends before an empty column beyond which there are only stray notes. */
function spanOf(rows: readonly SheetRow[]): Span {
  const fullest = Math.max(...rows.map(filledIn));
  const wide = rows.filter((row) => filledIn(row) > fullest / 2);
  const used: number[] = [];
  for (const column of wide.flatMap(columnsOf)) used[column] = (used[column] ?? 0) + 1;
  const belongs = (column: number) => used[column] > wide.length / 2 || wide[0].cells[column] !== undefined;
  const stretches: number[][] = [];
  for (const column of [...used.keys()].filter(belongs)) {
    if (column - (stretches.at(-1)?.at(-1) ?? -Infinity) > WIDEST_GAP) stretches.push([]);
    stretches.at(-1)!.push(column);
  }
  const own = stretches.reduce((widest, stretch) => (stretch.length > widest.length ? stretch : widest));
  let [left, right] = [own[0], own.at(-1)!];
  while (used[left - 1]) left--;
  while (used[right + 1]) right++;
  return { left, width: right + 1 - left };
}

/** The rows as those of a CSV file, in which a title is a row of one cell. */
function headRowsOf(rows: readonly SheetRow[], { left, width }: Span): HeadRow[] {
  const firstWide = rows.findIndex((row) => filledIn(row) > 1);
  return rows.flatMap((row, at) => {
    const within = Array.from({ length: width }, (_, column) => cleanText(row.cells[left + column] ?? ''));
    const isTitle =
      width > 1 && at < firstWide && !(width === 2 && at === firstWide - 1 && within[0] === '' && within[1]);
    const cells = isTitle ? [cleanText(row.cells.find(Boolean)!)] : within;
    return cells.some(Boolean)
      ? { cells, placed: within, line: row.line, nextLine: row.line + 1, unclosed: false }
      : [];
  });
}
