import { CellKind, type FieldType } from '../../../table/cells/block';
import type { Batches } from '../../../table/reader';
import type { CopiedColumn } from './columns';

/** Gives each column one type, reading the input through if it declares none. A column of mixed cells is text. */
export async function withTypes(
  columns: readonly CopiedColumn[],
  reopen: () => Promise<Batches>,
): Promise<readonly CopiedColumn[]> {
  if (columns.every(({ type }) => type)) return columns;
  const found = columns.map(() => new Set<FieldType>());
  const input = await reopen();
  try {
    const gaps = new Set(input.describe().format.missing);
    for (let batch; (batch = await input.next());) {
      const { cells } = batch;
      columns.forEach(({ position, kindOf }, at) => {
        for (let row = 0; row < cells.rows && !found[at].has('text'); row++) {
          const text = cells.text(row, position);
          if (!gaps.has(text)) found[at].add(typeOfCell(text, kindOf(cells, row, text)));
        }
      });
    }
  } finally {
    await input.close();
  }
  return columns.map((column, at) => {
    const types = [...found[at]].sort();
    const type = types.length === 1 ? types[0] : types.join() === 'float,integer' ? 'float' : 'text';
    return type === 'text' ? { ...column, type, kindOf: () => CellKind.text } : { ...column, type };
  });
}

function typeOfCell(text: string, kind: CellKind): FieldType {
  if (kind === CellKind.number) return /^-?\d{1,18}$/.test(text) ? 'integer' : /^-?\d+$/.test(text) ? 'text' : 'float';
  if (kind === CellKind.date) return /^\d{4}-/.test(text) ? 'timestamp' : 'text';
  return kind === CellKind.boolean ? 'boolean' : 'text';
}
