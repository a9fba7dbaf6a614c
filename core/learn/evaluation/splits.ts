import { indexRange, RandomState } from '../../foundation/numeric/random';
import { sum } from '../../foundation/numeric/summary';
import { concatenateRows, rowsByCode } from './strata';

export interface Split {
  readonly train: Int32Array;
  readonly test: Int32Array;
}

export interface SplitSizes {
  readonly train: number;
  readonly test: number;
}

export const DEFAULT_TEST_SHARE = 0.2;

/** A number, or a generator that is already in use. */
type Seed = number | RandomState;

const generatorOf = (seed: Seed): RandomState => (typeof seed === 'number' ? new RandomState(seed) : seed);

/** A test share rounds up and a training share down, as in `train_test_split`. */
export function splitSizes(
  count: number,
  asked: { readonly test_size?: number; readonly train_size?: number },
): SplitSizes {
  const rowsFor = (size: number, round: (rows: number) => number): number => (size < 1 ? round(size * count) : size);
  if (asked.train_size === undefined) {
    const test = rowsFor(asked.test_size ?? DEFAULT_TEST_SHARE, Math.ceil);
    return { train: count - test, test };
  }
  const train = rowsFor(asked.train_size, Math.floor);
  return { train, test: asked.test_size === undefined ? count - train : rowsFor(asked.test_size, Math.ceil) };
}

export function shuffleSplit(count: number, sizes: SplitSizes, seed: Seed): Split {
  const order = generatorOf(seed).permutation(count);
  return { test: order.subarray(0, sizes.test), train: order.subarray(sizes.test, sizes.test + sizes.train) };
}

/** Keeps each class's share in both parts. The draws come in the order that gives `train_test_split`'s rows. */
export function stratifiedSplit(y: ArrayLike<number>, sizes: SplitSizes, seed: Seed): Split {
  const random = generatorOf(seed);
  const strata = rowsByCode(y);
  const inTrain = apportion(
    strata.map((rows) => rows.length),
    sizes.train,
    random,
  );
  const inTest = apportion(
    strata.map((rows, k) => rows.length - inTrain[k]),
    sizes.test,
    random,
  );
  for (const rows of strata) random.shuffle(rows);
  const train = concatenateRows(strata.map((rows, k) => rows.subarray(0, inTrain[k])));
  const test = concatenateRows(strata.map((rows, k) => rows.subarray(inTrain[k], inTrain[k] + inTest[k])));
  random.shuffle(train);
  random.shuffle(test);
  return { train, test };
}

/** Hamilton's largest-remainder method, with equal remainders served in random order. */
function apportion(sizes: readonly number[], seats: number, random: RandomState): number[] {
  const total = sum(sizes);
  const quotas = sizes.map((size) => (size / total) * seats);
  const given = quotas.map(Math.floor);
  const remainders = quotas.map((quota, k) => quota - given[k]);
  let spare = seats - sum(given);
  for (const remainder of [...new Set(remainders)].sort((a, b) => b - a)) {
    if (spare <= 0) break;
    const tied = [...remainders.keys()].filter((k) => remainders[k] === remainder);
    random.shuffle(tied);
    for (const k of tied.slice(0, spare)) given[k]++;
    spare -= tied.length;
  }
  return given;
}

/** Splits whole groups, as `GroupShuffleSplit`. `sizes` counts groups. */
export function groupSplit(members: readonly Int32Array[], sizes: SplitSizes, seed: Seed): Split {
  const { train, test } = shuffleSplit(members.length, sizes, seed);
  const rowsOf = (groups: Int32Array): Int32Array =>
    concatenateRows(Array.from(groups, (group) => members[group])).sort();
  return { train: rowsOf(train), test: rowsOf(test) };
}

/** Holds out the latest rows. Both parts are in time order, and rows of the same moment keep the file's order. */
export function orderedSplit(times: ArrayLike<number>, sizes: SplitSizes): Split {
  const order = indexRange(times.length).sort((a, b) => times[a] - times[b] || a - b);
  const cut = order.length - sizes.test;
  return { train: order.subarray(cut - sizes.train, cut), test: order.subarray(cut) };
}

/** Cuts each larger class to the smallest one's size; each starts from the seed, as separate `resample` calls do. */
export function undersample(y: ArrayLike<number>, seed: number): Int32Array {
  const strata = rowsByCode(y);
  const smallest = Math.min(...strata.map((rows) => rows.length));
  for (const rows of strata) if (rows.length > smallest) new RandomState(seed).shuffle(rows);
  return concatenateRows(strata.map((rows) => rows.subarray(0, smallest)));
}
