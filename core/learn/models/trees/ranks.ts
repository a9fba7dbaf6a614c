import cart from '../../../../build/kernels/cart';

type Codes = Uint8Array | Uint16Array | Int32Array;

/** A column as ranks among its distinct single-precision values. Trees need only the order, which is found once. */
export interface RankedColumn {
  readonly codes: Codes;
  /** In rising order, then NaN if any value is missing. */
  readonly levels: Float32Array;
  /** For a complete column of two values: which is the rarer, and in how many rows. */
  readonly rare?: { readonly code: number; readonly rows: number };
}

/** One-hot columns need no sorting. */
function rankTwoValues(column: Float64Array): RankedColumn | undefined {
  const first = column[0];
  const second = column.find((value) => value !== first) ?? NaN;
  const levels = Float32Array.of(Math.min(first, second), Math.max(first, second));
  if (!(levels[0] < levels[1] && Number.isFinite(levels[1] - levels[0]))) return undefined;
  const low = Math.min(first, second);
  const high = Math.max(first, second);
  const codes = new Uint8Array(column.length);
  let ones = 0;
  for (let row = 0; row < column.length; row++) {
    const code = Number(column[row] === high);
    if ((code | Number(column[row] === low)) === 0) return undefined;
    codes[row] = code;
    ones += code;
  }
  const zeros = column.length - ones;
  return { codes, levels, rare: { code: Number(ones <= zeros), rows: Math.min(ones, zeros) } };
}

export function rankColumns(columns: readonly Float64Array[], rows: number): RankedColumn[] {
  const sortingBytes = cart.scratch(0, ({ exports }) => exports.sortingBytes(rows));
  return cart.scratch(12 * rows + sortingBytes, (space) => {
    const values = space.array(Float32Array, rows);
    const codes = space.array(Int32Array, rows);
    const levels = space.array(Float32Array, rows);
    const rankBySorting = (column: Float64Array): RankedColumn => {
      values.set(column);
      const count = space.exports.rankValues(values.byteOffset, rows, codes.byteOffset, levels.byteOffset, space.top);
      return {
        codes: count <= 2 ** 8 ? new Uint8Array(codes) : count <= 2 ** 16 ? new Uint16Array(codes) : codes.slice(),
        levels: levels.slice(0, count),
      };
    };
    return columns.map((column) => rankTwoValues(column) ?? rankBySorting(column));
  });
}

export function hasMissing({ levels }: RankedColumn): boolean {
  return Number.isNaN(levels[levels.length - 1]);
}
