export { addDots, addProduct } from './lib/product';

/** Subtracts `centre` from `count` numbers; an odd count touches one more. */
export function subtract(values: usize, centre: f64, count: i32): void {
  const centres = f64x2.splat(centre);
  for (const end = values + ((<usize>count) << 3); values < end; values += 16) {
    v128.store(values, f64x2.sub(v128.load(values), centres));
  }
}

/** Multiplies each of `vectors` vectors, of an even `length` and `stride` bytes apart, by the weights. */
export function weigh(to: usize, from: usize, weights: usize, stride: usize, vectors: i32, length: i32): void {
  for (; vectors > 0; vectors--, to += stride, from += stride) {
    for (let at: usize = 0; at < (<usize>length) << 3; at += 16) {
      v128.store(to + at, f64x2.mul(v128.load(from + at), v128.load(weights + at)));
    }
  }
}
