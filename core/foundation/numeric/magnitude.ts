// The sizes of number that arithmetic can work with.

export interface Sizes {
  readonly least: number;
  readonly most: number;
}

/** A double runs from 1e-308 to 1e308, so squares of these fit, with room for summing them over any table. */
export const SQUARABLE: Sizes = { least: 1e-140, most: 1e140 };

export interface Extent {
  readonly min: number;
  readonly max: number;
}

/** Of the values that are not missing, and of `fill`. With none, `min` is above `max`. */
export function extentOfValues(values: Float64Array, fill = NaN): Extent {
  let min = Number.isNaN(fill) ? Infinity : fill;
  let max = Number.isNaN(fill) ? -Infinity : fill;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return { min, max };
}

/** Which way the largest value falls outside `sizes`, if it does. A constant has nothing to lose. */
export function outsideSizes({ min, max }: Extent, { least, most }: Sizes): 'large' | 'small' | undefined {
  if (!(min < max)) return undefined;
  const largest = Math.max(-min, max);
  return largest > most ? 'large' : largest < least ? 'small' : undefined;
}
