import { profileColumn } from '../../table/profile';
import { DAY, type NumberColumn } from '../../table/table';

/** Fewer bars show no shape, and more are too thin for a column's card. */
const FEWEST_BINS = 8;
const MOST_BINS = 40;
/** A bin may be this much narrower than asked, so that its width is round: about halfway, by ratio, from 1 to 2. */
const SLACK = 1.4;

export interface Histogram {
  readonly kind: 'histogram';
  /** `whole` has one bin centred on each whole number; `date` has edges in milliseconds since 1970. */
  readonly scale: 'number' | 'whole' | 'date';
  /** One more than `counts`. As in NumPy, a bin holds its left edge, and the last one its right edge too. */
  readonly edges: readonly number[];
  readonly counts: readonly number[];
}

/** A histogram whose edges are round numbers or calendar dates, so that its axis can be read. */
export function histogramOf(column: NumberColumn, mostBins = MOST_BINS): Histogram {
  const { missing, integer } = profileColumn(column);
  const { values, type } = column;
  const [min, max] = finiteRange(values);
  if (min > max) return { kind: 'histogram', scale: 'number', edges: [], counts: [] };

  // Rice's rule, which needs only the number of values.
  const bins = Math.min(mostBins, Math.max(FEWEST_BINS, Math.ceil(2 * Math.cbrt(values.length - missing))));
  const isWhole = integer === true && max - min < mostBins * SLACK && Math.abs(max) < 2 ** 50;
  const scale = type === 'date' ? 'date' : isWhole ? 'whole' : 'number';
  const edges =
    scale === 'date'
      ? dateEdges(min, max, bins)
      : scale === 'whole'
        ? Array.from({ length: max - min + 2 }, (_, i) => min + i - 0.5)
        : roundEdges(min, max, bins, integer === true);
  return { kind: 'histogram', scale, edges, counts: countBins(values, edges) };
}

function finiteRange(values: Float64Array): [min: number, max: number] {
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value < min && value !== -Infinity) min = value;
    if (value > max && value !== Infinity) max = value;
  }
  return [min, max];
}

/** The bin that holds a value lying within the edges. */
export function binFinder(edges: readonly number[]): (value: number) => number {
  const last = edges.length - 2;
  const density = (last + 1) / (edges[last + 1] - edges[0]);
  return (value) => {
    // A guess from even spacing, corrected for rounding and for months of unequal length.
    let bin = Math.min(last, ((value - edges[0]) * density) | 0);
    while (bin > 0 && value < edges[bin]) bin--;
    while (bin < last && value >= edges[bin + 1]) bin++;
    return bin;
  };
}

function countBins(values: Float64Array, edges: readonly number[]): number[] {
  const counts = new Int32Array(edges.length - 1);
  const binOf = binFinder(edges);
  for (let row = 0; row < values.length; row++) if (Number.isFinite(values[row])) counts[binOf(values[row])]++;
  return Array.from(counts);
}

/** About `bins` bins, each 1, 2 or 5 times a power of ten wide. */
function roundEdges(min: number, max: number, bins: number, integer: boolean): number[] {
  const rough = Math.max(max / bins - min / bins, integer ? 1 : 0);
  const size = Math.max(Math.abs(min), Math.abs(max));
  if (rough <= size * 1e-14 || rough < 1e-300 || size > 1e300) return [min, max];
  const exponent = Math.floor(Math.log10(rough));
  const factor = [1, 2, 5, 10].find((step) => rough <= step * SLACK * 10 ** exponent)!;
  // Parsed from decimal text, so that an edge at 0.3 is the very number that a cell holding 0.3 gave.
  const edge = (index: number) => Number(`${index * factor}e${exponent}`);
  let index = Math.floor(min / edge(1)) + 1;
  while (edge(index) > min) index--;
  const edges = [edge(index)];
  // A whole number on the last edge would otherwise crowd a bin that holds one value more than the others.
  while (edges.length < 2 || edges.at(-1)! < max || (integer && edges.at(-1) === max)) edges.push(edge(++index));
  return edges;
}

const CLOCK_WIDTHS = [1, 5, 15, 60, 300, 900, 3600, 10_800, 21_600, 86_400, 172_800, 604_800].map((s) => s * 1000);
const MONTH_WIDTHS = [1, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400, 6000];

function dateEdges(min: number, max: number, bins: number): number[] {
  const rough = (max - min) / bins / SLACK;
  const width = CLOCK_WIDTHS.find((candidate) => candidate >= rough);
  const months = MONTH_WIDTHS.find((candidate) => candidate * 30 * DAY >= rough) ?? MONTH_WIDTHS.at(-1)!;
  const first = new Date(min);
  const firstMonth = Math.floor((first.getUTCFullYear() * 12 + first.getUTCMonth()) / months) * months;
  const edge = (index: number) =>
    width ? (Math.floor(min / width) + index) * width : new Date(0).setUTCFullYear(0, firstMonth + index * months);
  const edges = [edge(0)];
  while (edges.at(-1)! <= max) edges.push(edge(edges.length));
  return edges;
}
