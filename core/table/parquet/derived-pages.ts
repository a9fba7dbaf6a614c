// Pages for the columns that are not stored as one column of their own.
import type { DecodedArray } from 'hyparquet';
import type { ClosedEnd } from '../source';
import type { PandasRange } from './annotations';
import { cellsOf, type Page } from './pages';

const PAGE_ROWS = 2 ** 14;
const BRACKETS: Readonly<Record<ClosedEnd, string>> = { left: '[)', right: '(]', both: '[]', neither: '()' };

/** `make` gives what would be stored for that many rows, from the one at `from`. */
export function* pagesFrom<Values>(
  rows: number,
  make: (from: number, length: number) => DecodedArray,
  decode: (stored: DecodedArray) => Values,
): Generator<Page<Values>> {
  for (let from = 0; from < rows; from += PAGE_ROWS) {
    const length = Math.min(PAGE_ROWS, rows - from);
    yield { rows: length, values: decode(make(from, length)) };
  }
}

export function rangeMaker({ start, step }: PandasRange, firstRow: number) {
  return (from: number, length: number): DecodedArray =>
    BigInt64Array.from({ length }, (_, row) => BigInt(start + (firstRow + from + row) * step));
}

/** Writes each interval as pandas shows it: `(0, 10]`. */
export function intervalMaker(closed: ClosedEnd, ends: readonly Iterable<Page<string[]>>[]) {
  const [opening, closing] = BRACKETS[closed];
  const cells = ends.map(cellsOf);
  return (_from: number, length: number): DecodedArray =>
    Array.from({ length }, () => {
      const [left, right] = cells.map((end) => end.next().value);
      return Buffer.from(left && right ? `${opening}${left}, ${right}${closing}` : '');
    });
}
