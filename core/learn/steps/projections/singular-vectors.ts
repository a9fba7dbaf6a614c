// The directions in which a table is largest. All the work is done on the table's shorter side.
import kernel from '../../../../build/kernels/decompositions';
import { type Eigenpair, semidefiniteEigenpairs } from '../../../foundation/numeric/eigen';
import { roundUp } from '../../../foundation/numeric/kernel';
import { multiply, weightedGram } from '../../../foundation/numeric/products';
import { RandomState } from '../../../foundation/numeric/random';
import { concatenate, dot, rowOf } from '../../../foundation/numeric/vectors';
import { normalDraws } from '../normal';
import type { Operator } from './operator';

type Vectors = readonly Float64Array[];

/** Jacobi's method takes cubic time, and beyond this side a few directions are found sooner by iterating. */
const EXACT_UP_TO = 200;
/** Iteration ends when the values change by no more than this share, or else gives the best that it has. */
const SETTLED = 1e-13;
const MOST_ROUNDS = 300;
/** What is left of a vector that lay in the span of others, as a share of its length. */
const ROUNDING = 1e-14;

interface Sketch {
  readonly rounds: number;
  readonly extra: number;
  readonly seed: number;
}

/**
 * Up to `count` right singular vectors, largest first, each with the square of its singular value and its largest entry
 * positive. Fewer if the table's rank is lower. With a sketch, they are the estimates that scikit-learn draws.
 */
export function singularVectors(operator: Operator, count: number, sketch?: Sketch): Eigenpair[] {
  const { size, transposed } = operator;
  let pairs: Eigenpair[];
  if (sketch && count + sketch.extra < size) pairs = sketched(operator, count, sketch);
  else if (size <= Math.max(EXACT_UP_TO, 4 * count)) pairs = semidefiniteEigenpairs(operator.gram(), size);
  else pairs = iterated(operator, count);
  pairs = pairs.slice(0, count);
  if (pairs.length === 0) return [];
  const vectors = pairs.map(({ vector }) => vector);
  return (transposed ? operator.times(vectors) : vectors).map((vector, k) => ({
    value: pairs[k].value,
    vector: upright(vector),
  }));
}

function upright(vector: Float64Array): Float64Array {
  let largest = 0;
  for (let i = 0; i < vector.length; i++)
    if (Math.abs(vector[i]) > Math.abs(largest) * (1 + 1e-10)) largest = vector[i];
  const factor = largest && Math.sign(largest) / Math.sqrt(dot(vector, vector));
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
  return vector;
}

function randomVectors(size: number, count: number, seed: number): Float64Array[] {
  const normal = normalDraws(new RandomState(seed));
  const vectors = Array.from({ length: count }, () => new Float64Array(size));
  for (let i = 0; i < size; i++) for (let k = 0; k < count; k++) vectors[k][i] = normal();
  return vectors;
}

/**
 * The randomised range finder (Halko, Martinsson and Tropp, 2011). With W a basis after the power iterations and Q one
 * for A W, the answer is the decomposition of Aᵀ Q, which needs only AᵀA W. For a transposed table, the vectors
 * returned are those that A maps to the answer.
 */
function sketched(operator: Operator, count: number, { rounds, extra, seed }: Sketch): Eigenpair[] {
  let basis = randomVectors(operator.size, count + extra, seed);
  for (let round = 0; round < rounds && basis.length; round++) basis = independent(operator.gramTimes(basis));
  if (basis.length === 0) return [];
  const images = operator.gramTimes(basis);
  const whitening = eigenpairsBetween(basis, images).map(({ value, vector }) =>
    vector.map((entry) => entry / Math.sqrt(value)),
  );
  if (whitening.length === 0) return [];
  const reduced = mixed(images, whitening);
  const pairs = semidefiniteEigenpairs(weightedGram(reduced), reduced.length).slice(0, count);
  const amounts = pairs.map(({ vector }) => vector);
  const vectors = operator.transposed ? mixed(basis, mixed(whitening, amounts)) : mixed(reduced, amounts);
  return pairs.map(({ value }, k) => ({ value, vector: vectors[k] }));
}

/** Subspace iteration with spare vectors, until the wanted values stop changing. */
function iterated(operator: Operator, count: number): Eigenpair[] {
  let images = operator.gramTimes(randomVectors(operator.size, 2 * count + 20, 0));
  let before: Eigenpair[] = [];
  for (let round = 1; ; round++) {
    const basis = independent(images);
    if (basis.length === 0) return [];
    images = operator.gramTimes(basis);
    if (round % 4) continue;
    const pairs = eigenpairsBetween(basis, images).slice(0, count);
    if (round >= MOST_ROUNDS || pairs.every(({ value }, k) => Math.abs(value - before[k]?.value) <= SETTLED * value)) {
      const amounts = pairs.map(({ vector }) => vector);
      const vectors = mixed(basis, amounts);
      return pairs.map(({ value }, k) => ({ value, vector: vectors[k] }));
    }
    before = pairs;
  }
}

/** Of the symmetric matrix of products between the vectors and their images. */
function eigenpairsBetween(basis: Vectors, images: Vectors): Eigenpair[] {
  const size = basis.length;
  const products = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) products[i * size + j] = products[j * size + i] = dot(basis[j], images[i]);
  return semidefiniteEigenpairs(products, size);
}

/** For each list of amounts, that mixture of the vectors. */
function mixed(vectors: Vectors, amounts: Vectors): Float64Array[] {
  const { length } = vectors[0];
  const product = multiply(concatenate(amounts), concatenate(vectors), amounts.length, vectors.length, length);
  return amounts.map((_, k) => rowOf(product, k, length));
}

/** Gram-Schmidt that leaves out vectors in the span of earlier ones. A vector that lost most of its length goes again. */
function independent(vectors: Vectors): Float64Array[] {
  const size = vectors[0].length;
  const length = roundUp(size, 8);
  return kernel.scratch(8 * length * vectors.length, (space) => {
    const { dot: product, blend } = space.exports;
    const kept: Float64Array[] = [];
    for (const vector of vectors) {
      const copy = space.array(Float64Array, length).fill(0, size);
      copy.set(vector);
      const at = copy.byteOffset;
      const whole = Math.sqrt(product(at, at, length));
      let left = whole;
      for (let pass = 0; pass < 2 && (pass === 0 || left < 1e-3 * whole); pass++) {
        for (const { byteOffset } of kept) blend(at, 1, byteOffset, -product(at, byteOffset, length), length);
        left = Math.sqrt(product(at, at, length));
      }
      if (left <= ROUNDING * whole) continue;
      blend(at, 0, at, 1 / left, length);
      kept.push(copy);
    }
    return kept.map((copy) => copy.slice(0, size));
  });
}
