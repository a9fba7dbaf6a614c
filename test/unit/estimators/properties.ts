import fc from 'fast-check';
import { decodePlainData, encodePlainData } from '../../../core/foundation/base/plain-data';
import { RandomState } from '../../../core/foundation/numeric/random';

const SEED = Number(process.env.MLPIPE_PROPERTY_SEED ?? 1);
const RUNS = Number(process.env.MLPIPE_PROPERTY_RUNS ?? 4);

export interface Draw {
  random: RandomState;
  rows: number;
  width: number;
  /** For classifiers and samplers. */
  classCount: number;
}

/** Checks a property on tables of several shapes. The seed is fixed, and a failure shrinks to the smallest shape. */
export function forTables(property: (draw: Draw) => void | Promise<void>, runs = RUNS) {
  const shape = fc.record({
    seed: fc.noShrink(fc.nat()),
    rows: fc.integer({ min: 48, max: 90 }),
    width: fc.integer({ min: 2, max: 6 }),
    classCount: fc.integer({ min: 2, max: 4 }),
  });
  return fc.assert(
    fc.asyncProperty(shape, async ({ seed, ...rest }) => property({ random: new RandomState(seed), ...rest })),
    { seed: SEED, numRuns: Math.max(runs, RUNS) },
  );
}

export function saveAndLoad<T>(value: T): T {
  return decodePlainData(Buffer.concat(encodePlainData(value))) as T;
}

/** Changes that take ordinary numbers to the edges of double precision. */
export const SIZES = {
  'times 1e13': (value: number) => value * 1e13,
  'times 1e200': (value: number) => value * 1e200,
  'times 1e-13': (value: number) => value * 1e-13,
  'times 1e-200': (value: number) => value * 1e-200,
  'plus 1e13': (value: number) => value + 1e13,
};

export const labelsFor = (count: number) => ['a', 'b', 'c', 'd', 'e'].slice(0, count);
