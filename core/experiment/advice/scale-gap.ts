import type { Matrix } from '../../learn/models/model';
import { standardDeviation } from '../../foundation/numeric/summary';
import { denseColumn } from '../../learn/models/matrix';
import type { SparseValues } from '../../table/sparse';
import { takeNumbers } from '../../table/table';
import { everyNth } from '../dataset/sample-rows';

interface Spread {
  readonly column: string;
  readonly deviation: number;
  readonly range: number;
}

export interface ScaleGap {
  readonly widest: Spread;
  readonly narrowest: Spread;
}

/** At ten times the spread, a column counts a hundred times as much in a squared distance. */
const WIDE_RATIO = 10;
/** Ample for a factor of ten, and cheap enough to measure at every final fit. */
const SAMPLE_ROWS = 2000;

/** Both measures must be far apart: standardising evens out deviations but not ranges, and min-max scaling the reverse. */
export function findScaleGap(x: Matrix): ScaleGap | undefined {
  const { names, rows } = x;
  const some = everyNth(rows, SAMPLE_ROWS);
  const isIndicator = (value: number): boolean => value === 0 || value === 1;
  const spreads = names.flatMap((column, index): Spread[] => {
    // A 0/1 column is on a scale of 1, however rare its ones are.
    const indicator = [{ column, deviation: 0.5, range: 1 }];
    const sparse = x.sparse?.[index];
    if (sparse) return sparseSpread(column, sparse) ?? indicator;
    const sample = takeNumbers(denseColumn(x, index), some);
    if (sample.every(isIndicator)) return indicator;
    const range = Math.max(...sample) - Math.min(...sample);
    return range > 0 ? [{ column, deviation: standardDeviation(sample), range }] : [];
  });
  if (spreads.length < 2) return undefined;
  const widest = spreads.reduce((a, b) => (b.deviation > a.deviation ? b : a));
  const dwarfed = spreads.filter(
    ({ deviation, range }) => widest.deviation >= WIDE_RATIO * deviation && widest.range >= WIDE_RATIO * range,
  );
  return dwarfed.length
    ? { widest, narrowest: dwarfed.reduce((a, b) => (b.deviation < a.deviation ? b : a)) }
    : undefined;
}

/** Undefined for a column that is 0 but for some values up to 1, as an indicator or the weight of a word is. */
function sparseSpread(column: string, { length, fill, values }: SparseValues): Spread[] | undefined {
  let [low, high, total, squares] = [fill, fill, 0, 0];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
    total += values[i] - fill;
    squares += (values[i] - fill) ** 2;
  }
  if (low === 0 && high <= 1) return undefined;
  const deviation = Math.sqrt(Math.max(0, squares / length - (total / length) ** 2));
  return high > low ? [{ column, deviation, range: high - low }] : [];
}
