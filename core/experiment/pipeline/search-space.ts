import type { Params } from '../../foundation/base/params';
import { compareByCodePoint } from '../../foundation/base/text';
import { indexRange, RandomState } from '../../foundation/numeric/random';
import { asShare } from './shares';

type Form = 'range' | 'linspace' | 'logspace' | 'randint' | 'uniform' | 'loguniform';

/** One parameter's entry in `grid` or `random.space`: a list, or an object with one key. */
export type Values = readonly unknown[] | Partial<Record<Form, readonly number[]>>;
export type Space = Readonly<Record<string, Values>>;

export function formOf(values: Values): [Form, readonly number[]] | undefined {
  return Array.isArray(values) ? undefined : (Object.entries(values)[0] as [Form, readonly number[]]);
}

/** How many values an entry has, without listing them; undefined for a distribution. */
export function countValues(values: Values): number | undefined {
  const form = formOf(values);
  if (!form) return (values as readonly unknown[]).length;
  const [kind, [from, to, third]] = form;
  if (kind === 'range') return third === 0 ? 0 : Math.max(0, Math.ceil((to - from) / (third ?? 1)));
  return kind === 'linspace' || kind === 'logspace' ? third : undefined;
}

/** The value at `index` of a list, or of a sequence as NumPy computes it. */
function valueAt(values: Values, index: number): unknown {
  const form = formOf(values);
  if (!form) return (values as readonly unknown[])[index];
  const [kind, [from, to, third]] = form;
  // `arange` steps by the difference of its first two values, which rounding can set apart from the step.
  if (kind === 'range') return from + index * (from + (third ?? 1) - from);
  const spaced = index === 0 ? from : index === third - 1 ? to : from + index * ((to - from) / (third - 1));
  if (kind === 'linspace') return spaced;
  // V8's pow misses some whole powers of ten by a unit in the last place.
  return Number.isInteger(spaced) ? Number(`1e${spaced}`) : 10 ** spaced;
}

/** Step parameters (`step.parameter`) first, each kind sorted. */
export function orderedKeys(space: Params): string[] {
  return Object.keys(space).sort(
    (a, b) => Number(b.includes('.')) - Number(a.includes('.')) || compareByCodePoint(a, b),
  );
}

/** Infinite if any entry is a distribution. */
export function countCombinations(space: Space): number {
  return Object.values(space).reduce<number>((total, values) => total * (countValues(values) ?? Infinity), 1);
}

function combinationAt(space: Space, keys: readonly string[], index: number): Params {
  const entries = keys.toReversed().map((key) => {
    const count = countValues(space[key])!;
    const value = valueAt(space[key], index % count);
    index = Math.floor(index / count);
    const isFractional = formOf(space[key]) && [0, 1].some((at) => !Number.isInteger(valueAt(space[key], at)));
    return [key, isFractional ? asShare(key, value) : value];
  });
  return Object.fromEntries(entries.reverse()) as Params;
}

/** The last key varies fastest. */
export function gridCandidates(space: Space): Params[] {
  const keys = orderedKeys(space);
  return Array.from({ length: countCombinations(space) }, (_, index) => combinationAt(space, keys, index));
}

/** The candidates that `RandomizedSearchCV` draws for this seed. With lists alone, none is drawn twice. */
export function randomCandidates(space: Space, count: number, seed: number): Params[] {
  const keys = orderedKeys(space);
  const random = new RandomState(seed);
  const combinations = countCombinations(space);
  if (combinations < 2 ** 32) {
    return drawDistinct(combinations, Math.min(count, combinations), random).map((index) =>
      combinationAt(space, keys, index),
    );
  }
  return Array.from({ length: count }, () => Object.fromEntries(keys.map((key) => [key, draw(space[key], random)])));
}

function draw(values: Values, random: RandomState): unknown {
  const count = countValues(values);
  if (count !== undefined) return valueAt(values, random.below(count));
  const [kind, [low, high]] = formOf(values)!;
  if (kind === 'randint') return low + random.below(high - low);
  if (kind === 'uniform') return low + (high - low) * random.uniform();
  return Math.exp(Math.log(low) + random.uniform() * (Math.log(high) - Math.log(low)));
}

/** scikit-learn's `sample_without_replacement`. It picks a method by the share that is drawn, so we must too. */
function drawDistinct(population: number, count: number, random: RandomState): number[] {
  const share = count / population;
  if (share <= 0.01) {
    const drawn = new Set<number>();
    while (drawn.size < count) drawn.add(random.below(population));
    return [...drawn];
  }
  if (share < 0.99) return [...random.permutation(population).subarray(0, count)];
  const reservoir = [...indexRange(count)];
  for (let index = count; index < population; index++) {
    const slot = random.below(index + 1);
    if (slot < count) reservoir[slot] = index;
  }
  return reservoir;
}
