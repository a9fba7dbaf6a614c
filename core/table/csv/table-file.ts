import { InputError } from '../../foundation/base/errors';
import type { Block } from '../cells/block';
import { readLayout, type Layout } from './layout';
import { Splitter } from './splitter';
import { TextWindow } from './text-window';
import { describeLines, info, LINES_IN_NOTE } from '../notes';
import type { CsvFormat, ReadNote, ReadOptions } from '../source';
import type { RowFile } from '../rows/row-file';
import type { Typist } from '../typing/typist';

/** Delimited text, plain or compressed with gzip. */
export class TableFile implements RowFile {
  private readonly splitter: Splitter;
  private sawRows = false;

  private constructor(
    readonly window: TextWindow,
    readonly layout: Layout,
  ) {
    this.splitter = new Splitter(window, layout);
  }

  static async open(path: string, options: ReadOptions): Promise<TableFile> {
    const window = await TextWindow.open(path, options);
    try {
      return new TableFile(window, await readLayout(window, options));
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

  get path(): string {
    return this.window.file;
  }

  get progress(): number {
    return this.window.progress;
  }

  hash(): string {
    return this.window.hash();
  }

  describe(typist: Typist): { format: CsvFormat; notes: ReadNote[] } {
    const { delimiter, header, headerRows, skipRows, missing, unitsLines } = this.layout;
    const { encoding, note } = this.window.transcoder;
    const { skippedLines } = this.splitter;
    const notes = [...(note ? [note] : []), ...this.layout.notes];
    if (skippedLines.length > 0) {
      const message = `Skipped ${describeLines(skippedLines)}: comments, footnotes and repeats of the header are not data.`;
      notes.push(info('skipped-lines', message, { lines: skippedLines.slice(0, LINES_IN_NOTE) }));
    }
    const skipped_lines = [...unitsLines, ...skippedLines];
    const { compression } = this.window.source;
    const layout = {
      delimiter,
      encoding,
      header,
      ...(headerRows && { header_rows: headerRows }),
      skip_rows: skipRows,
      missing,
      ...(compression && { compression }),
    };
    const format = { ...layout, ...typist.format(), ...(skipped_lines.length > 0 && { skipped_lines }) };
    return { format, notes: [...notes, ...typist.notes()] };
  }

  close(): Promise<void> {
    return this.window.close();
  }
}
