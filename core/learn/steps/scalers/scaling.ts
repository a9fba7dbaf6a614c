import type { Sizes } from '../../../foundation/numeric/magnitude';
import type { NumberColumn } from '../../../table/table';
import { type Cells, numbers } from '../step';

/** `(x - centre) / scale` */
export interface Scaling {
  readonly centre: number;
  readonly scale: number;
}

/** The columns that `usableScale` lets a scaler scale. */
export const SCALABLE: Sizes = { least: 10 * Number.EPSILON, most: Infinity };

/** A spread too small to tell from rounding error would blow that error up, so such a column is left unscaled. */
export function usableScale(spread: number): number {
  return spread < SCALABLE.least ? 1 : spread;
}

export function scaleValues({ centre, scale }: Scaling, values: Float64Array): Float64Array {
  const scaled = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) scaled[row] = (values[row] - centre) / scale;
  return scaled;
}

export function applyScaling(scaling: Scaling, { values }: NumberColumn): Cells[] {
  return [numbers(scaleValues(scaling, values))];
}

/** In place. Missing values stay missing. */
export function clipValues(values: Float64Array, low: number, high: number): void {
  for (let row = 0; row < values.length; row++) values[row] = Math.min(Math.max(values[row], low), high);
}
