import { rowOf } from '../../../../foundation/numeric/vectors';
import type { Design } from './design';

/** Unknowns up to which the Hessian of several outputs is formed whole. */
const MAX_WHOLE = 600;
/** The cost, in multiplications, below which the whole Hessian is cheap whatever the number of outputs. */
const CHEAP_WORK = 2 ** 24;
/** Up to this many, the whole Hessian takes at most twice the Gram matrices that its blocks do. */
const FEW_OUTPUTS = 3;

/** Whether to form the Hessian whole, or only its diagonal blocks, one for each output. */
export function formsWholeHessian({ outputs, size, shape }: Design, hasL1: boolean): boolean {
  if (outputs === 1) return true;
  if (outputs * size > MAX_WHOLE) return false;
  return (
    hasL1 || outputs <= FEW_OUTPUTS || (outputs ** 2 * shape.gramWork) / 2 + (outputs * size) ** 3 / 6 < CHEAP_WORK
  );
}

/** The loss's Hessian as blocks along the diagonal: a single one if `whole`. */
export function hessianBlocks(design: Design, whole: boolean): Float64Array[] {
  const { outputs, size } = design;
  if (!whole || outputs === 1) return Array.from({ length: outputs }, (_, k) => design.gram(k, k));
  const width = outputs * size;
  const hessian = new Float64Array(width * width);
  for (let k = 0; k < outputs; k++) {
    for (let l = 0; l <= k; l++) {
      const block = design.gram(k, l);
      for (let i = 0; i < size; i++) {
        hessian.set(rowOf(block, i, size), (k * size + i) * width + l * size);
        hessian.set(rowOf(block, i, size), (l * size + i) * width + k * size);
      }
    }
  }
  return [hessian];
}
