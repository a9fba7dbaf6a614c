import { InputError } from '../foundation/base/errors';
import { Dictionary } from './cells/dictionary';
import { parseNumber } from './cells/numbers';
import { impliesPoint } from './csv/delimiter';
import { readLayout, type Layout } from './csv/layout';
import { Splitter, type Block } from './csv/splitter';
import { TextWindow } from './csv/text-window';
import { describeLines, info, LINES_IN_NOTE } from './notes';
import type { CsvFormat, ReadNote, ReadOptions } from './source';
import { RawColumn, type NumberHints } from './typing/raw-column';
import type { Typist } from './typing/typist';

const CELLS_TO_TRY = 20;

/** An open file whose layout is known, from which rows are taken in blocks. */
export class TableFile {
  private readonly splitter: Splitter;
  private readonly hints: NumberHints;
  private sawRows = false;

  private constructor(
    readonly window: TextWindow,
    readonly layout: Layout,
    private readonly options: ReadOptions,
  ) {
    this.splitter = new Splitter(window, layout);
    const missing = new Dictionary();
    for (const word of layout.missing) missing.addText(word);
    const hasComma = (cell: string) => cell.includes(',') && Number.isNaN(parseNumber(cell)?.point);
    const commaLikely =
      options.like?.format.decimal === ',' || layout.sample.slice(0, CELLS_TO_TRY).some((row) => row.some(hasComma));
    this.hints = { missing, told: options.csv?.decimal, pointLikely: !commaLikely && impliesPoint(layout.delimiter) };
  }

  static async open(path: string, options: ReadOptions): Promise<TableFile> {
    const window = await TextWindow.open(path, options);
    try {
      return new TableFile(window, await readLayout(window, options), options);
    } catch (error) {
      await window.close();
      throw error;
    }
  }

  async nextBlock(maxRows?: number): Promise<Block | undefined> {
    const block = await this.splitter.nextBlock(maxRows);
    if (!block && !this.sawRows) {
      const reason =
        'The file has a header but no rows of data; add some, or set data.csv.header to false if this line is data.';
      throw new InputError(reason, { file: this.window.file, line: this.layout.skipRows + 1 });
    }
    this.sawRows = true;
    return block;
  }

  /** An empty raw column. The first rows only choose the quicker way to collect it, never its type. */
  newColumn(column: number): RawColumn {
    const { names, sample, missing } = this.layout;
    const told = this.options.types?.get(names[column]);
    if (told) return new RawColumn(told === 'numeric' ? this.hints : undefined);
    const cells = sample.slice(0, CELLS_TO_TRY).map((row) => row[column] ?? '');
    const words = cells.filter((cell) => !parseNumber(cell) && !missing.includes(cell));
    return new RawColumn(words.length <= cells.length / 10 ? this.hints : undefined);
  }

  /** How the file has been read so far. */
  describe(typist: Typist): { format: CsvFormat; notes: ReadNote[] } {
    const { delimiter, header, skipRows, missing, unitsLine } = this.layout;
    const { encoding, note } = this.window.transcoder;
    const { skippedLines } = this.splitter;
    const notes = [...(note ? [note] : []), ...this.layout.notes];
    if (skippedLines.length > 0) {
      const message = `Skipped ${describeLines(skippedLines)}: comments and repeats of the header are not data.`;
      notes.push(info('skipped-lines', message, { lines: skippedLines.slice(0, LINES_IN_NOTE) }));
    }
    const skipped_lines = unitsLine ? [unitsLine, ...skippedLines] : skippedLines;
    const layout = { delimiter, encoding, header, skip_rows: skipRows, missing };
    const format = { ...layout, ...typist.format(), ...(skipped_lines.length > 0 && { skipped_lines }) };
    return { format, notes: [...notes, ...typist.notes()] };
  }

  close(): Promise<void> {
    return this.window.close();
  }
}
