// Do rows that stand next to each other go together?
import { indexRange } from '../../../foundation/numeric/random';
import { mean, variance } from '../../../foundation/numeric/summary';
import { concatenateRows, rowsWhere } from '../../../learn/evaluation/strata';
import { isCoded, takeIntegers, takeNumbers, type Column } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { storedCells, countRuns, oneWayShare, type Key } from './layout';
import { ranksOf } from './samples';

/** Standard errors that a correlation must clear: more where no column tells the time, since every table is tried. */
const CLEAR = { inTime: 2, inFile: 3 };
/** The row before, and the same quarter, weekday and month a season earlier. */
const LAGS = [1, 4, 7, 12];
/** Weaker likeness than this flatters a score by next to nothing. */
const LEAST_ECHO = 0.2;

/** Rows this far apart are what neighbours are compared with: near enough to share whatever the file is sorted by. */
const FAR_LAGS = [5, 8, 11, 15, 20];
/** With no column of time, the order alone must prove itself, so it needs more. */
export const LEAST_PERSISTENCE = 0.3;
const LEAST_PERSISTENCE_OF_A_WITNESS = 0.5;
/** A target whose steps go one way this often may just be sorted, if only in stretches. */
const PERHAPS_SORTED = 0.7;
const SORTED = 0.98;
/** The share of rows in which a growing target changes. */
const LEAST_CHANGING = 0.8;
/** A column that changes less often marks parts of the file, and does not wander. */
const LEAST_CHANGES = 20;
/** A large table is sampled in stretches, because single rows would have no neighbours. */
const STRETCH_ROWS = 100;
/** A wide table shows that it is a series in its first columns, if at all. */
const MOST_WITNESSES = 40;

/** Training rows in the file's order. */
interface Sequence {
  readonly positions: Int32Array;
  /** For each of them, a number that changes wherever the file starts a new category, or the sample skips. */
  readonly blocks: Int32Array;
}

/** Whether values are correlated with those one step or one season before. `steps` number them, rising. */
export function echoes(values: Float64Array, steps = indexRange(values.length), lags = LAGS): boolean {
  const ranks = ranksOf(values);
  const [centre, spread] = [mean(ranks), variance(ranks)];
  return lags.some((lag) => {
    let [total, pairs, earlier] = [0, 0, 0];
    for (let at = 0; at < ranks.length; at++) {
      while (steps[earlier] < steps[at] - lag) earlier++;
      if (steps[earlier] !== steps[at] - lag) continue;
      total += (ranks[at] - centre) * (ranks[earlier] - centre);
      pairs++;
    }
    return total / pairs > Math.max(LEAST_ECHO, CLEAR.inTime / Math.sqrt(pairs)) * spread;
  });
}

/**
 * How much more alike neighbours are than rows a little further apart, from 0 to 1; 0 where chance would explain it.
 * Plain autocorrelation is high in any sorted file. This is high only where each row carries on from the last.
 */
export function persistence(values: Float64Array, blocks: Int32Array): number {
  const known = knownAmong(values);
  const ranks = ranksOf(takeNumbers(values, known));
  const distanceAt = (lags: readonly number[]) => {
    let [total, pairs] = [0, 0];
    for (const lag of lags) {
      for (let at = lag; at < ranks.length; at++) {
        if (blocks[known[at]] !== blocks[known[at - lag]]) continue;
        total += Math.abs(ranks[at] - ranks[at - lag]);
        pairs++;
      }
    }
    return { usual: total / pairs, pairs };
  };
  const [near, far] = [distanceAt([1]), distanceAt(FAR_LAGS)];
  const found = 1 - (near.usual / far.usual) ** 2;
  return found > CLEAR.inFile / Math.sqrt(Math.min(near.pairs, far.pairs)) ? found : 0;
}

/** A sample of the training rows, if the target or most of the columns wander from row to row as a series does. */
export function findSequence(
  dataset: Dataset,
  features: readonly Column[],
  keys: readonly Key[],
  sampleRows: number,
): (Sequence & { readonly hasWitness: boolean }) | undefined {
  const { train, classes } = dataset;
  const { positions, blocks } = sampleInFileOrder(dataset, keys, sampleRows);
  const y = takeNumbers(train.y, positions);
  const looksSorted = oneWayShare(y) >= PERHAPS_SORTED;
  // A target that grows looks sorted too. But sorting brings equal values together.
  const leastChanges = looksSorted && classes.length === 0 ? LEAST_CHANGING * y.length : LEAST_CHANGES;
  if (countRuns(y) < leastChanges) return undefined;
  const wanders = persistence(y, blocks) >= LEAST_PERSISTENCE;
  if (!wanders && !echoes(y)) return undefined;

  // Whatever a file is sorted by, the other columns still jump about. A witness is one that does not.
  const rows = takeIntegers(train.rows, positions);
  const numbers = features
    .slice(0, MOST_WITNESSES)
    .flatMap((column) => (isCoded(column) ? [] : [takeNumbers(column.values, rows)]))
    .filter((values) => countRuns(values) >= LEAST_CHANGES && oneWayShare(values) < SORTED);
  const witnesses = numbers.filter(
    (values) => persistence(apartFrom(y, values), blocks) >= LEAST_PERSISTENCE_OF_A_WITNESS,
  );
  const hasManyWitnesses = witnesses.length >= Math.max(2, numbers.length / 2);
  // Long stretches of one value, such as all the zeros first, are a kind of sorting too.
  const needsWitness = looksSorted || classes.length > 0 || countRuns(y) < y.length / 2;
  return hasManyWitnesses || (wanders && (witnesses.length > 0 || !needsWitness))
    ? { positions, blocks, hasWitness: witnesses.length > 0 }
    : undefined;
}

/** The ranks of `values`, less the part that follows the ranks of `y`. Gaps stay. */
function apartFrom(y: Float64Array, values: Float64Array): Float64Array {
  const known = knownAmong(values);
  const [own, theirs] = [values, y].map((each) => ranksOf(takeNumbers(each, known)));
  const centre = mean(theirs);
  const slope = mean(own.map((rank, at) => rank * (theirs[at] - centre))) / variance(theirs);
  const rest = values.slice();
  known.forEach((row, at) => (rest[row] = own[at] - slope * theirs[at]));
  return rest;
}

const knownAmong = (values: Float64Array): Int32Array => rowsWhere(values.length, (at) => !Number.isNaN(values[at]));

function sampleInFileOrder({ train }: Dataset, keys: readonly Key[], most: number): Sequence {
  const positionOf = new Int32Array(train.source.table.rows).fill(-1);
  for (let position = 0; position < train.rows.length; position++) positionOf[train.rows[position]] = position;
  const all = new Int32Array(train.rows.length);
  for (let row = 0, next = 0; next < all.length; row++) if (positionOf[row] >= 0) all[next++] = positionOf[row];
  const [count, length] = all.length <= most ? [1, all.length] : [Math.floor(most / STRETCH_ROWS), STRETCH_ROWS];
  const starts = Array.from({ length: count }, (_, stretch) => Math.floor((stretch * all.length) / count));
  const positions = concatenateRows(starts.map((start) => all.subarray(start, start + length)));

  const rows = takeIntegers(train.rows, positions);
  const sortedBy = keys.filter(marksParts).map(({ column }) => storedCells(column));
  let block = 0;
  const blocks = rows.map((row, at) =>
    at % length === 0 || sortedBy.some((cells) => cells[row] !== cells[rows[at - 1]]) ? ++block : block,
  );
  return { positions, blocks };
}

/** Whether each value fills a few stretches of the file, long enough to hold rows that are far apart. */
function marksParts({ codes, distinct }: Key): boolean {
  return countRuns(codes) <= Math.min(3 * distinct, codes.length / FAR_LAGS[1]);
}
