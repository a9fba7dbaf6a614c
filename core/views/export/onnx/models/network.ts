import type { FittedNetwork } from '../../../../learn/models/neural/perceptron';
import type { Value } from '../graph';
import { fromLogits, type ModelWriter, writeSigmoid } from './outputs';

export const writeNetwork: ModelWriter<FittedNetwork> = (graph, { layers, sizes, activation, output }, { x }) => {
  const activate = {
    identity: (sums: Value) => sums,
    logistic: (sums: Value) => writeSigmoid(graph, sums),
    tanh: (sums: Value) => graph.op('Tanh', [sums]),
    relu: (sums: Value) => graph.op('Relu', [sums]),
  }[activation];
  const sums = layers.reduce((below, { weights, biases }, depth) => {
    const matrix = graph.doubles(weights, sizes.slice(depth, depth + 2));
    return graph.add(graph.product(depth === 0 ? below : activate(below), matrix), graph.doubles(biases));
  }, x);
  if (output === 'identity') return { values: sums };
  return output === 'exp' ? { values: graph.op('Exp', [sums]) } : fromLogits(graph, sums, sizes.at(-1)!);
};
