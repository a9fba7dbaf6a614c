import { PackedCells } from '../cells/packed-cells';
import type { SourceTable } from '../source';
import { rawColumnMaker, type RowFile } from './row-file';
import { RawColumn } from '../typing/raw-column';
import { Typist } from '../typing/typist';
import type { Batch, Batches, BatchOptions } from '../reader';

/** Enough to repay handing a batch to a thread, and few enough that memory does not grow with the file. */
const BATCH_CELLS = 2 ** 18;
const BATCH_BYTES = 2 ** 24;

type Description = Pick<SourceTable, 'path' | 'format' | 'notes' | 'hash'>;

export class RowBatches implements Batches {
  readonly names: readonly string[];
  readonly header: readonly string[];
  readonly declared: Batches['declared'];
  private readonly typist: Typist;
  private readonly newColumn: (position: number) => RawColumn;

  constructor(
    private readonly file: RowFile,
    private readonly options: BatchOptions,
    /** Adds what an earlier pass over the file found. */
    private readonly amend: (description: Description) => Description,
  ) {
    this.names = file.layout.names;
    this.header = file.layout.written ?? this.names;
    this.typist = new Typist(file.path, file.layout, options);
    this.declared = file.layout.declared;
    this.newColumn = rawColumnMaker(file.layout, options);
  }

  get progress(): number {
    return this.file.progress;
  }

  async next(): Promise<Batch | undefined> {
    const { file, names, typist } = this;
    const capacity = Math.ceil(BATCH_CELLS / names.length);
    const typed = [...names.keys()].filter((position) => this.options.types.has(names[position]));
    const raws = typed.map((position) => this.newColumn(position));
    for (const raw of raws) raw.reserve(capacity);
    const allLines = new Int32Array(capacity);
    const cells = new PackedCells(names.length, capacity);
    while (cells.rows < capacity && cells.byteLength < BATCH_BYTES) {
      const block = await file.nextBlock(capacity - cells.rows);
      if (!block) break;
      raws.forEach((raw, at) => raw.add(block, typed[at], cells.rows));
      allLines.set(block.lines.subarray(0, block.rows), cells.rows);
      cells.add(block);
    }
    if (cells.rows === 0) return undefined;

    const lines = allLines.subarray(0, cells.rows);
    const asWords = (position: number) => RawColumn.ofTexts(Array.from(lines, (_, row) => cells.text(row, position)));
    const surveyed = typed.map(
      (position, at) =>
        typist.survey(names[position], raws[at], lines) ?? typist.survey(names[position], asWords(position), lines)!,
    );
    return { table: { rows: cells.rows, columns: surveyed.map((column) => typist.build(column)) }, cells, lines };
  }

  describe(): Description {
    const { file } = this;
    return this.amend({ ...file.describe(this.typist), path: file.path, hash: file.hash() });
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
