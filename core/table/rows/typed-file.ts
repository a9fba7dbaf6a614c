import { InputError } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { formatCount, quote } from '../../foundation/base/text';
import { CellKind, type TypedBlock } from '../cells/block';
import { hashFile } from '../file-bytes';
import { inRows } from '../notes';
import type { ReadNote, ReadOptions, TypedFormat } from '../source';
import type { Typist } from '../typing/typist';
import type { ColumnLayout, RowFile } from './row-file';

/** About as many cells as a source should make at once. */
export const PIECE_CELLS = 2 ** 15;

/** A block is dense, so a wide sheet's rows are passed on a few at a time. */
const BLOCK_CELLS = 2 ** 18;
const LEAST_FILLED_SHARE = 0.01;
/** Enough cells that an empty stretch at the top does not condemn a table, and few enough to take 80 MB. */
const CELLS_TO_JUDGE = 10_000_000;

/** A row's cells as text, each with its kind. Absent ones are empty. */
export interface TypedRow {
  readonly line: number;
  readonly cells: readonly (string | undefined)[];
  readonly kinds: readonly (CellKind | undefined)[];
}

/** What a format with typed cells supplies. */
export interface RowSource {
  readonly layout: ColumnLayout;
  readonly progress: number;
  readonly lastTypedLine?: number;
  countRows?(): Promise<number | undefined>;
  /** Some more rows, perhaps none; undefined at the end. */
  nextRows(): Promise<readonly TypedRow[] | undefined>;
  /** How the file has been read so far, but for its cells. */
  describe(): { format: Pick<TypedFormat, 'kind'> & Partial<TypedFormat>; notes: readonly ReadNote[] };
  close(): Promise<void>;
}

/** Passes typed rows on as blocks of text, so that they are understood exactly as the same cells are in a CSV file. */
export class TypedFile implements RowFile {
  private waiting: readonly TypedRow[] = [];
  private passed = 0;
  private filledCells = 0;
  private countedRows: number | undefined;
  private bytes = Buffer.alloc(0);

  private constructor(
    readonly path: string,
    private readonly source: RowSource,
    private readonly digest: string,
  ) {}

  static async open(path: string, { maxRows, signal }: ReadOptions, source: RowSource): Promise<TypedFile> {
    try {
      return new TypedFile(path, source, maxRows === undefined ? await hashFile(path, signal) : '');
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  get layout(): ColumnLayout {
    return this.source.layout;
  }

  get progress(): number {
    const { passed, waiting, source } = this;
    return waiting.length === 0 ? source.progress : (source.progress * passed) / (passed + waiting.length);
  }

  get lastTypedLine(): number | undefined {
    return this.source.lastTypedLine;
  }

  async countRows(): Promise<number | undefined> {
    return (this.countedRows = await this.source.countRows?.());
  }

  get mayBeRefused(): boolean {
    return this.isNearlyEmpty && this.passed * this.layout.width < CELLS_TO_JUDGE;
  }

  private get isNearlyEmpty(): boolean {
    return this.filledCells < LEAST_FILLED_SHARE * this.passed * this.layout.width;
  }

  refuseNearlyEmpty(maxRows: number): void {
    const { passed, layout } = this;
    if (!this.isNearlyEmpty || this.mayBeRefused) return;
    const rows = Math.min(maxRows, this.countedRows ?? Math.ceil(passed / this.progress));
    if (rows * layout.width <= LIMITS.nearlyEmptyCells) return;
    const { sheet } = this.source.describe().format;
    const [place, fix] =
      sheet === undefined
        ? ['The file', 'give its lines the same few keys']
        : [`The sheet ${quote(sheet)}`, 'delete the columns and rows that are not data'];
    throw new InputError(
      `${place} has about ${formatCount(rows)} rows of ${formatCount(layout.width)} columns, and over 99% of the cells in the first ${formatCount(passed)} are empty. The limit for so empty a table is ${formatCount(LIMITS.nearlyEmptyCells)} cells; ${fix}, or save it as CSV if they all are meant.`,
      { file: this.path },
    );
  }

  async nextBlock(maxRows = Infinity): Promise<TypedBlock | undefined> {
    while (this.waiting.length === 0) {
      const rows = await this.source.nextRows();
      if (!rows && this.passed === 0) throw noRows(this.path);
      if (!rows) return undefined;
      this.waiting = rows;
    }
    const rows = this.waiting.slice(0, Math.min(maxRows, Math.ceil(BLOCK_CELLS / this.layout.width)));
    this.passed += rows.length;
    this.waiting = this.waiting.slice(rows.length);
    return this.blockOf(rows);
  }

  hash(): string {
    return this.digest;
  }

  describe(typist: Typist): { format: TypedFormat; notes: ReadNote[] } {
    return describeTyped(this.source, typist);
  }

  close(): Promise<void> {
    return this.source.close();
  }

  private blockOf(rows: readonly TypedRow[]): TypedBlock {
    const { width } = this.layout;
    const size = rows.length * width;
    const [starts, ends] = [new Int32Array(size), new Int32Array(size)];
    const [kinds, numbers] = [new Uint8Array(size), new Float64Array(size)];
    let { bytes } = this;
    let [cell, to] = [0, 0];
    for (const row of rows) {
      for (let column = 0; column < width; column++, cell++) {
        const text = row.cells[column];
        if (!text) continue;
        if (to + 3 * text.length > bytes.length)
          bytes = Buffer.concat([bytes.subarray(0, to)], 2 * to + 3 * text.length);
        this.filledCells++;
        starts[cell] = to;
        // Most cells are a few ASCII characters, for which a call into Node costs more than the copying.
        let at = 0;
        for (let code; at < text.length && (code = text.charCodeAt(at)) < 128; at++) bytes[to + at] = code;
        ends[cell] = to += at === text.length ? at : bytes.write(text, to);
        if ((kinds[cell] = row.kinds[column] ?? CellKind.text) === CellKind.number) numbers[cell] = Number(text);
      }
    }
    this.bytes = bytes;
    const lines = Int32Array.from(rows, ({ line }) => line);
    return { bytes, rows: rows.length, width, starts, ends, kinds, numbers, lines };
  }
}

export function describeTyped(
  source: Pick<RowSource, 'layout' | 'describe'>,
  typist: Typist,
): { format: TypedFormat; notes: ReadNote[] } {
  const { format: own, notes: ownNotes } = source.describe();
  const { columns: ofCells = [], ...ofFile } = typist.format();
  const byName = new Map(ofCells.map((column) => [column.name, column]));
  for (const column of own.columns ?? []) byName.set(column.name, { ...byName.get(column.name), ...column });
  const { columns: _, ...rest } = own;
  const format = { header: true, skip_rows: 0, missing: source.layout.missing, ...rest, ...ofFile };
  const notes = [...ownNotes, ...typist.notes()];
  return {
    format: byName.size > 0 ? { ...format, columns: [...byName.values()] } : format,
    notes: own.kind === 'jsonl' ? notes : notes.map(inRows),
  };
}

export function noRows(file: string): InputError {
  return new InputError('The table has columns but no rows of data; add some.', { file });
}
