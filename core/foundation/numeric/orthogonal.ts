import kernel, { type Exports } from '../../../build/kernels/decompositions';
import { roundUp } from './kernel';

/** A cosine below this is rounding. */
const ORTHOGONAL = 1e-14;
/** Convergence is quadratic and takes about ten. */
const MAX_SWEEPS = 60;

/** Returns copies of the vectors after `change`, which is given their addresses and their length with its padding. */
function changed(
  vectors: readonly Float64Array[],
  change: (exports: Exports, addresses: number[], length: number) => void,
): Float64Array[] {
  const size = vectors[0]?.length ?? 0;
  const length = roundUp(size, 8);
  return kernel.scratch(8 * length * vectors.length, (space) => {
    const copies = vectors.map((vector) => {
      const copy = space.array(Float64Array, length).fill(0, size);
      copy.set(vector);
      return copy;
    });
    const addresses = copies.map((copy) => copy.byteOffset);
    change(space.exports, addresses, length);
    return copies.map((copy) => copy.slice(0, size));
  });
}

/** Gram-Schmidt on independent vectors, twice over, which is enough for orthogonality to rounding error. */
export function orthonormalise(vectors: readonly Float64Array[]): Float64Array[] {
  return changed(vectors, ({ dot, blend }, addresses, length) => {
    addresses.forEach((address, i) => {
      for (let pass = 0; pass < 2; pass++) {
        for (let j = 0; j < i; j++) {
          const overlap = dot(address, addresses[j], length);
          if (overlap !== 0) blend(address, 1, addresses[j], -overlap, length);
        }
      }
      blend(address, 0, address, 1 / Math.sqrt(dot(address, address, length)), length);
    });
  });
}

/** One-sided Jacobi: rotates pairs until all are orthogonal, which leaves the sum of their outer products unchanged. */
export function rotateApart(vectors: readonly Float64Array[]): Float64Array[] {
  return changed(vectors, ({ dot, rotate }, addresses, length) => {
    for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
      turned = false;
      const squares = addresses.map((address) => dot(address, address, length));
      for (let i = 0; i < addresses.length; i++) {
        for (let j = i + 1; j < addresses.length; j++) {
          const product = dot(addresses[i], addresses[j], length);
          if (product === 0) continue;
          // A turn too slight to call for another sweep is still made: it sets a short vector's tiny entries.
          turned ||= Math.abs(product) > ORTHOGONAL * Math.sqrt(squares[i]) * Math.sqrt(squares[j]);
          const cotangent = (squares[j] - squares[i]) / (2 * product);
          const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
          const cosine = 1 / Math.sqrt(1 + tangent * tangent);
          rotate(addresses[i], addresses[j], length, cosine, cosine * tangent);
          squares[i] = Math.abs(squares[i] - tangent * product);
          squares[j] = Math.abs(squares[j] + tangent * product);
        }
      }
    }
  });
}
