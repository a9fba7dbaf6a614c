import type { Block } from '../cells/block';
import type { RowFile, RowFileOpener } from './row-file';

/** Opens files so that they give no row that starts on one of these lines. */
export function withoutLines(open: RowFileOpener, lines: readonly number[]): RowFileOpener {
  if (lines.length === 0) return open;
  const without = new Set(lines);
  return async (path, options) => {
    const file = await open(path, options);
    return {
      path,
      layout: file.layout,
      get progress() {
        return file.progress;
      },
      async nextBlock(maxRows) {
        for (let block; (block = await file.nextBlock(maxRows));) {
          const rows = closeUp(block, without);
          if (rows > 0) return { ...block, rows };
        }
        return undefined;
      },
      hash: () => file.hash(),
      describe: (typist) => file.describe(typist),
      close: () => file.close(),
    } satisfies RowFile;
  };
}

/** Moves the rows that stay to the top of the block, and counts them. */
function closeUp(block: Block, without: ReadonlySet<number>): number {
  const { starts, ends, lines, width } = block;
  const arrays = block.kinds ? [starts, ends, block.kinds, block.numbers] : [starts, ends];
  let kept = 0;
  for (let row = 0; row < block.rows; row++) {
    if (without.has(lines[row])) continue;
    if (kept < row) for (const cells of arrays) cells.copyWithin(kept * width, row * width, (row + 1) * width);
    lines[kept++] = lines[row];
  }
  return kept;
}
