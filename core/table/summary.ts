import kernel from '../../build/kernels/summary';

const BLOCK = 2 ** 12;
/** The hash set starts small enough to stay in the processor's cache, and grows by this many bits at a time. */
const GROWTH_BITS = 2;
const FIRST_BITS = 15;
/** The largest set that fits a workspace. Once it is crowded, at 200 million values, every further one counts as new. */
const LAST_BITS = 28;

/** Of the values that are not NaN. */
export interface Summary {
  readonly count: number;
  readonly distinct: number;
  readonly mean: number;
  /** The sum of squared deviations from the mean. */
  readonly squares: number;
  readonly min: number;
  readonly max: number;
  readonly integer: boolean;
}

/** Summarises a column in one pass, a block at a time. */
export function summarise(values: Float64Array): Summary {
  const mostBits = Math.min(LAST_BITS, Math.ceil(Math.log2(Math.max(values.length, 2) * 1.5)));
  return kernel.scratch(8 * BLOCK, (space) => {
    const { exports } = space;
    const block = space.array(Float64Array, BLOCK);
    const totals = space.array(Float64Array, 5);
    let bits = Math.min(FIRST_BITS, mostBits);
    let slots = space.array(Float64Array, 2 ** bits).fill(NaN);
    let [count, distinct, sum, squares, min, max, integer] = [0, 0, 0, 0, Infinity, -Infinity, true];

    for (let from = 0; from < values.length; from += BLOCK) {
      let length = Math.min(BLOCK, values.length - from);
      block.set(values.subarray(from, from + length));
      if (length % 2) block[length++] = NaN;
      exports.total(block.byteOffset, length, totals.byteOffset);
      const [added, addedSum, least, greatest, whole] = totals;
      if (added === 0) continue;
      squares += exports.squares(block.byteOffset, length, addedSum / added);
      // Chan's rule joins the deviations of two parts.
      if (count > 0) squares += ((addedSum / added - sum / count) ** 2 * count * added) / (count + added);
      count += added;
      sum += addedSum;
      min = Math.min(min, least);
      max = Math.max(max, greatest);
      integer &&= whole === 1;

      if (bits < mostBits && 4 * distinct > slots.length) {
        const smaller = slots;
        bits = Math.min(bits + GROWTH_BITS, mostBits);
        slots = space.array(Float64Array, 2 ** bits).fill(NaN);
        exports.insert(smaller.byteOffset, smaller.length, slots.byteOffset, bits);
      }
      const isCrowded = distinct > 0.75 * 2 ** LAST_BITS;
      distinct += isCrowded ? added : exports.insert(block.byteOffset, length, slots.byteOffset, bits);
    }
    return { count, distinct, mean: sum / count, squares, min: min + 0, max: max + 0, integer };
  });
}
