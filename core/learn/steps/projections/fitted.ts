import { addColumns } from '../../../foundation/numeric/vectors';
import type { Table } from '../../../table/table';
import { denseColumn, listed } from '../../models/matrix';
import type { Matrix } from '../../models/model';
import { matrixOf } from '../matrix';
import { TERM_MARK } from '../outputs';
import type { TableForm } from '../step';

/** `(x - centres) × loadings` */
export interface Projection {
  /** The start of each output's name, which ends with its number. */
  readonly stem: string;
  readonly width: number;
  /** Row-major, with a row for each input. */
  readonly loadings: Float64Array;
  readonly centres: Float64Array | null;
}

/** Rows are centred a block at a time, which spares a copy of the table. */
const BLOCK_ROWS = 512;

/** Outputs beyond the vectors given are zero. Those made of one column's terms are named after it. */
export function projectionOf(
  x: Matrix,
  kind: string,
  width: number,
  vectors: readonly Float64Array[],
  centres?: Float64Array,
): Projection {
  const loadings = new Float64Array(x.columns.length * width);
  for (let j = 0; j < x.columns.length; j++)
    for (let k = 0; k < vectors.length; k++) loadings[j * width + k] = vectors[k][j];
  const end = x.names[0].indexOf(TERM_MARK, 1);
  const prefix = x.names[0].slice(0, end + TERM_MARK.length);
  const isOneText = end > 0 && x.names.every((name) => name.startsWith(prefix));
  return { stem: isOneText ? `${prefix.slice(0, end)}_${kind}` : kind, width, loadings, centres: centres ?? null };
}

function project(projection: Projection, x: Matrix): Table {
  const outputs = x.sparse ? projectSparse(projection, x) : projectDense(projection, x);
  return {
    rows: x.rows,
    columns: outputs.map((values, k) => ({ name: projection.stem + k, type: 'numeric', values })),
  };
}

function projectDense({ width, loadings, centres }: Projection, { rows, columns }: Matrix): Float64Array[] {
  const outputs = Array.from({ length: width }, () => new Float64Array(rows));
  const factors = outputs.map((_, k) => Float64Array.from(columns, (_, j) => loadings[j * width + k]));
  const centred = columns.map(() => new Float64Array(Math.min(rows, BLOCK_ROWS)));
  for (let start = 0; start < rows; start += BLOCK_ROWS) {
    const height = Math.min(BLOCK_ROWS, rows - start);
    columns.forEach((values, j) => {
      const centre = centres ? centres[j] : 0;
      for (let row = 0; row < height; row++) centred[j][row] = values[start + row] - centre;
    });
    outputs.forEach((output, k) => addColumns(output.subarray(start), factors[k], centred, 0, height));
  }
  return outputs;
}

function projectSparse({ width, loadings, centres }: Projection, x: Matrix): Float64Array[] {
  const sums = new Float64Array(x.rows * width);
  const shifts = new Float64Array(width);
  for (let j = 0, from = 0; j < x.columns.length; j++, from += width) {
    const sparse = listed(x, j);
    const values = sparse?.values ?? denseColumn(x, j);
    const centre = centres?.[j] ?? 0;
    if (sparse && centre) for (let k = 0; k < width; k++) shifts[k] += centre * loadings[from + k];
    for (let i = 0; i < values.length; i++) {
      const at = (sparse ? sparse.rows[i] : i) * width;
      const value = sparse ? values[i] : values[i] - centre;
      for (let k = 0; k < width; k++) sums[at + k] += value * loadings[from + k];
    }
  }
  const outputs = splitColumns(sums, width, width, x.rows);
  return centres ? outputs.map((values, k) => values.map((value) => value - shifts[k])) : outputs;
}

/** An input's part in an output is the square of its loading. */
export const projectionForm: TableForm<Projection> = {
  apply: (projection, table) => project(projection, matrixOf(table)),
  *sources({ width, loadings }, output) {
    for (let j = 0; j * width < loadings.length; j++) yield [j, loadings[j * width + output] ** 2] as const;
  },
};

/** The first `count` columns of a row-major matrix. */
export function splitColumns(matrix: Float64Array, width: number, count: number, height: number): Float64Array[] {
  const columns = Array.from({ length: count }, () => new Float64Array(height));
  for (let i = 0; i < height; i++) for (let k = 0; k < count; k++) columns[k][i] = matrix[i * width + k];
  return columns;
}
