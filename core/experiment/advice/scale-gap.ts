import type { Matrix } from '../../learn/models/model';
import { standardDeviation } from '../../foundation/numeric/summary';

interface Spread {
  readonly column: string;
  readonly deviation: number;
  readonly range: number;
}

export interface ScaleGap {
  readonly widest: Spread;
  readonly narrowest: Spread;
}

const WIDE_RATIO = 10;
const SAMPLE_ROWS = 2000;

/** Both measures must be far apart: standardising evens out deviations but not ranges, and min-max scaling the reverse. */
export function findScaleGap({ columns, names, rows }: Matrix): ScaleGap | undefined {
  const stride = Math.ceil(rows / SAMPLE_ROWS);
  const spreads = columns.flatMap((values, index): Spread[] => {
    const sample = new Float64Array(Math.ceil(rows / stride)).map((_, i) => values[i * stride]);
    const column = names[index];
    // A 0/1 column is on a scale of 1, however rare its ones are.
    if (sample.every((value) => value === 0 || value === 1)) return [{ column, deviation: 0.5, range: 1 }];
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
