// Back-propagation: the gradient of the loss on the rows in hand.
import type { Exports } from '../../../../build/kernels/network';
import { roundUp, type Workspace } from '../../../foundation/numeric/kernel';
import { ACTIVATIONS, forward, type Network, TILE } from './network';
import { takeLoss } from './outputs';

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
