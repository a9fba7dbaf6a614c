import type { Exports } from '../../../../build/kernels/network';
import { roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { packRows } from '../../../foundation/numeric/packing';
import { type OutputFunction, takeLoss } from './outputs';

export const ACTIVATIONS = ['identity', 'logistic', 'tanh', 'relu'] as const;

export interface Architecture {
  /** Units in each layer, from the inputs to the outputs. */
  readonly sizes: readonly number[];
  readonly activation: (typeof ACTIVATIONS)[number];
  readonly output: OutputFunction;
}

export interface Layer {
  /** Row-major, inputs × outputs. */
  readonly weights: Float64Array;
  readonly biases: Float64Array;
}

/** Products work in tiles of this many rows and columns. */
export const TILE = 4;

/** A network laid out in a workspace for up to `capacity` rows at a time. Padding holds weights of zero. */
export interface Network extends Architecture {
  readonly capacity: number;
  readonly strides: readonly number[];
  /** All the weights, then all the biases. */
  readonly parameters: Float64Array;
  readonly weightCount: number;
  readonly weights: readonly Float64Array[];
  readonly biases: readonly Float64Array[];
  /** Each layer's values for the rows in hand. Once the loss is taken, the last holds its slopes. */
  readonly values: readonly Float64Array[];
  /** The addresses of scratch space for products, one for each part into which the work is cut. */
  readonly lists: readonly number[];
}

export interface Trainable extends Network {
  /** Laid out like `parameters`. */
  readonly gradient: Float64Array;
  readonly transposed: readonly Float64Array[];
  /** The slopes of the loss at the outputs of each layer of weights. */
  readonly errors: readonly Float64Array[];
  readonly targets: Float64Array;
  readonly rowWeights: Float64Array;
  readonly losses: Float64Array;
  /** Whether most of the table's cells are other than 0. */
  readonly hasDenseInputs: boolean;
}

/** Rows a power of two apart would all fall in the same few cache sets. */
export const strideOf = (units: number): number => roundUp(units, TILE) + (roundUp(units, TILE) % 64 ? 0 : TILE);

export function parameterCount(sizes: readonly number[]): number {
  return sizes.slice(1).reduce((count, units, layer) => count + (strideOf(sizes[layer]) + 1) * strideOf(units), 0);
}

/** With `copies` arrays the size of the parameters. */
export function networkBytes(sizes: readonly number[], rows: number, copies: number): number {
  const rowLength = sizes.reduce((length, units) => length + 2 * strideOf(units), 2);
  return 8 * (copies * parameterCount(sizes) + roundUp(rows, TILE) * rowLength + 32 * sizes.length);
}

export function layOutNetwork(space: Workspace<Exports>, architecture: Architecture, rows: number, parts = 1): Network {
  const { sizes, activation, output } = architecture;
  const capacity = roundUp(rows, TILE);
  const strides = sizes.map(strideOf);
  const parameters = space.array(Float64Array, parameterCount(sizes)).fill(0);
  let taken = 0;
  const take = (length: number) => parameters.subarray(taken, (taken += length));
  const weights = strides.slice(1).map((stride, layer) => take(strides[layer] * stride));
  const weightCount = taken;
  const biases = strides.slice(1).map(take);
  const values = strides.map((stride) => space.array(Float64Array, capacity * stride).fill(0));
  const lists = Array.from({ length: parts }, () => space.reserve(space.exports.listBytes()));
  return { sizes, activation, output, capacity, strides, parameters, weightCount, weights, biases, values, lists };
}

export function makeTrainable(space: Workspace<Exports>, network: Network, hasDenseInputs: boolean): Trainable {
  const like = (array: Float64Array) => space.array(Float64Array, array.length);
  return {
    ...network,
    hasDenseInputs,
    gradient: like(network.parameters),
    transposed: network.weights.map(like),
    errors: [...network.values.slice(1, -1).map(like), network.values.at(-1)!],
    targets: space.array(Float64Array, network.capacity),
    rowWeights: space.array(Float64Array, network.capacity).fill(1),
    losses: space.array(Float64Array, network.capacity),
  };
}

export function writeLayers({ sizes, strides, weights, biases }: Network, layers: readonly Layer[]): void {
  layers.forEach((layer, index) => {
    const width = sizes[index + 1];
    for (let i = 0; i < sizes[index]; i++) {
      weights[index].set(layer.weights.subarray(i * width, (i + 1) * width), i * strides[index + 1]);
    }
    biases[index].set(layer.biases);
  });
}

export function readLayers({ sizes, strides, weights, biases }: Network): Layer[] {
  return weights.map((padded, index) => ({
    weights: unpad(padded, sizes[index], sizes[index + 1], strides[index + 1]),
    biases: biases[index].slice(0, sizes[index + 1]),
  }));
}

function unpad(padded: Float64Array, rows: number, width: number, stride: number): Float64Array {
  const packed = new Float64Array(rows * width);
  for (let i = 0; i < rows; i++) for (let j = 0; j < width; j++) packed[i * width + j] = padded[i * stride + j];
  return packed;
}

/** The last layer's sums for up to `capacity` rows of a table, row-major. */
export function outputSums(
  exports: Exports,
  network: Network,
  columns: readonly Float64Array[],
  rows: Int32Array,
): Float64Array {
  const { sizes, strides, values } = network;
  packRows(columns, rows, values[0], strides[0]);
  forward(exports, network, 0, rows.length, 0);
  return unpad(values.at(-1)!, rows.length, sizes.at(-1)!, strides.at(-1)!);
}

/** `from` is a multiple of `TILE`. */
function forward(exports: Exports, network: Network, from: number, to: number, part: number): void {
  const { sizes, strides, weights, biases, values } = network;
  const rows = roundUp(to - from, TILE);
  for (let layer = 0; layer < weights.length; layer++) {
    const [inBytes, outBytes] = [8 * strides[layer], 8 * strides[layer + 1]];
    const inputs = values[layer].byteOffset + from * inBytes;
    const outputs = values[layer + 1].byteOffset + from * outBytes;
    const width = strides[layer + 1];
    exports.repeatRow(outputs, biases[layer].byteOffset, outBytes, rows);
    exports.addSparseProduct(
      outputs,
      outBytes,
      8,
      inputs,
      inBytes,
      8,
      weights[layer].byteOffset,
      outBytes,
      rows,
      sizes[layer],
      roundUp(sizes[layer + 1], TILE),
      network.lists[part],
    );
    if (layer < weights.length - 1) exports.activate(ACTIVATIONS.indexOf(network.activation), outputs, rows * width);
  }
}

export function transposeWeights(exports: Exports, { sizes, strides, weights, transposed }: Trainable): void {
  for (let layer = 1; layer < weights.length; layer++) {
    const [to, from] = [transposed[layer].byteOffset, weights[layer].byteOffset];
    exports.transpose(to, 8 * strides[layer], from, 8 * strides[layer + 1], sizes[layer], sizes[layer + 1]);
  }
}

/** Finds the losses of some rows in hand and carries their errors back through every layer. */
export function backPropagate(exports: Exports, network: Trainable, from: number, to: number, part: number): void {
  const { sizes, strides, values, errors, transposed, targets, rowWeights, losses, output } = network;
  const last = errors.length - 1;
  forward(exports, network, from, to, part);
  for (let row = from; row < to; row++) {
    const at = row * strides[last + 1];
    losses[row] = rowWeights[row] * takeLoss(output, errors[last], at, sizes[last + 1], targets[row]);
    for (let k = 0; k < sizes[last + 1]; k++) errors[last][at + k] *= rowWeights[row];
  }
  const rows = roundUp(to - from, TILE);
  for (let layer = last; layer > 0; layer--) {
    const width = strides[layer];
    const [inBytes, outBytes] = [8 * width, 8 * strides[layer + 1]];
    const earlier = errors[layer - 1].byteOffset + from * inBytes;
    const later = errors[layer].byteOffset + from * outBytes;
    exports.clear(earlier, rows * inBytes);
    exports.addSparseProduct(
      earlier,
      inBytes,
      8,
      later,
      outBytes,
      8,
      transposed[layer].byteOffset,
      inBytes,
      rows,
      sizes[layer + 1],
      roundUp(sizes[layer], TILE),
      network.lists[part],
    );
    const outputs = values[layer].byteOffset + from * inBytes;
    exports.applySlope(ACTIVATIONS.indexOf(network.activation), earlier, outputs, rows * width);
  }
}

/** Adds the first `rows` rows' gradient for one of `parts` shares of each layer's inputs. */
export function addGradient(exports: Exports, network: Trainable, rows: number, part: number, parts: number): void {
  const { sizes, strides, values, errors, weights, biases, gradient, parameters } = network;
  const toGradient = gradient.byteOffset - parameters.byteOffset;
  for (let layer = 0; layer < weights.length; layer++) {
    const width = strides[layer + 1];
    const [inBytes, outBytes] = [8 * strides[layer], 8 * width];
    const errorsAt = errors[layer].byteOffset;
    if (part === 0) exports.addRows(biases[layer].byteOffset + toGradient, errorsAt, outBytes, rows);
    if (layer === 0 && network.hasDenseInputs && network.activation === 'relu' && weights.length > 1) {
      addFirstGradientByOutputs(exports, network, rows, part, parts);
      continue;
    }
    const [from, to] = shareOf(sizes[layer], part, parts);
    if (from >= to) continue;
    const sums = weights[layer].byteOffset + toGradient + from * outBytes;
    const inputs = values[layer].byteOffset + 8 * from;
    const shape = [roundUp(to - from, TILE), rows, roundUp(sizes[layer + 1], TILE), network.lists[part]] as const;
    exports.addSparseProduct(sums, outBytes, 8, inputs, 8, inBytes, errorsAt, outBytes, ...shape);
    // A padding unit may be active, but its weights must stay zero.
    const start = (weights[layer].byteOffset - parameters.byteOffset) / 8;
    gradient.fill(0, start + to * width, start + roundUp(to, TILE) * width);
  }
}

/** The transposed product, which skips the errors that are 0 where no inputs are. */
function addFirstGradientByOutputs(exports: Exports, network: Trainable, rows: number, part: number, parts: number) {
  const { sizes, strides, values, errors, gradient } = network;
  const [from, to] = shareOf(sizes[1], part, parts);
  const [inBytes, outBytes] = [8 * strides[0], 8 * strides[1]];
  const [sums, errorsAt] = [gradient.byteOffset + 8 * from, errors[0].byteOffset + 8 * from];
  const shape = [to - from, rows, roundUp(sizes[0], TILE), network.lists[part]] as const;
  exports.addSparseProduct(sums, 8, outBytes, errorsAt, 8, outBytes, values[0].byteOffset, inBytes, ...shape);
}

/** One of `parts` ranges that cover `count` and begin on a tile. */
export function shareOf(count: number, part: number, parts: number): [from: number, to: number] {
  const size = roundUp(count / parts, TILE);
  return [part * size, Math.min(count, (part + 1) * size)];
}
