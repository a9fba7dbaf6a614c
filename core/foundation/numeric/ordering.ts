import kernel from '../../../build/kernels/ordering';

/** Below this many numbers, the built-in sort is as quick. */
const WORTH_RADIX = 400;

function sortWith<Result>(values: ArrayLike<number>, wantsPositions: boolean, read: (sorted: Float64Array) => Result) {
  return kernel.scratch(24 * values.length, (space) => {
    const numbers = space.copy(Float64Array, values);
    const result = space.array(Float64Array, values.length);
    const room = space.reserve(space.exports.roomFor(values.length));
    space.exports.sortNumbers(numbers.byteOffset, values.length, result.byteOffset, room, wantsPositions);
    return read(result);
  });
}

/** As `values.sort()`, in place and with NaN last, but several times faster. -0 and 0 tie. */
export function sortNumbers(values: Float64Array): Float64Array {
  if (values.length < WORTH_RADIX) return values.sort();
  sortWith(values, false, (sorted) => values.set(sorted));
  return values;
}

/** The positions of the values from the lowest to the highest, then those of NaN. Equal values keep their order. */
export function risingOrder(values: ArrayLike<number>): Int32Array {
  return sortWith(values, true, ({ buffer, byteOffset }) => new Int32Array(buffer, byteOffset, values.length).slice());
}

/** How many of the sorted values are smaller. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
