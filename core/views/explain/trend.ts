import { formatDatum } from '../../foundation/base/numbers';
import { quote } from '../../foundation/base/text';
import { sum } from '../../foundation/numeric/summary';
import { formatDate } from '../../table/table';
import type { Dependence } from './dependence';
import type { Cell } from './made-up-rows';

/** A curve that spans less than this share of its column's movement is not how the column acts. */
const FLAT = 0.25;
/** A curve rises or falls when its ends lie this share of its span apart, and it wanders little on the way. */
const STEADY = 0.7;
const MOST_WANDERING = 1.8;

const spanOf = (line: readonly number[]): number => Math.max(...line) - Math.min(...line);

export function describeCell(cell: Cell, type: string): string {
  if (cell === null) return 'missing';
  if (typeof cell === 'string') return quote(cell);
  return type === 'date' ? formatDate(cell) : formatDatum(cell);
}

/** What a curve says, in a few words. Among many classes it speaks of the one that the column moves most. */
export function trendOf(
  { type, grid, lines, shares }: Dependence,
  movement: number,
  { classes, positive }: { classes: readonly string[]; positive?: string },
): string {
  const spans = lines.map(spanOf);
  const k = positive === undefined ? spans.indexOf(Math.max(...spans)) : classes.indexOf(positive);
  const line = lines[k];
  if (spans[k] <= FLAT * movement) return 'No direction on average';
  const [top, bottom] = [Math.max, Math.min].map((end) => line.indexOf(end(...line)));
  const [highest, lowest] = [top, bottom].map((point) => describeCell(grid[point], type));
  const favoured = classes.length > 2 ? quote(classes[k]) : undefined;
  if (type === 'categorical' || grid.length === 2) {
    const words = favoured ? `${highest} favours ${favoured}` : `Highest for ${highest}, lowest for ${lowest}`;
    return type === 'categorical' && sum(shares) < 1 - 1e-9 ? `${words} (of the ${grid.length} commonest)` : words;
  }

  const change = line.at(-1)! - line[0];
  const wandering = sum(line.slice(1).map((value, point) => Math.abs(value - line[point])));
  if (Math.abs(change) >= STEADY * spans[k] && wandering <= MOST_WANDERING * spans[k]) {
    const [more, less] = type === 'date' ? ['Later dates', 'Earlier dates'] : ['Higher values', 'Lower values'];
    return favoured ? `${change > 0 ? more : less} favour ${favoured}` : `${more} ${change > 0 ? 'raise' : 'lower'} it`;
  }
  return favoured ? `Values near ${highest} favour ${favoured}` : `Highest near ${highest}, lowest near ${lowest}`;
}
