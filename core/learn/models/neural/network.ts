import type { Exports } from '../../../../build/kernels/network';
import { roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { packRows } from '../../../foundation/numeric/packing';
import type { OutputFunction } from './outputs';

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
export function forward(exports: Exports, network: Network, from: number, to: number, part: number): void {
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
