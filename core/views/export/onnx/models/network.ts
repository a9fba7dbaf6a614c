import type { FittedNetwork } from '../../../../learn/models/neural/fitted';
import type { Value } from '../graph';
import { type ModelWriter, writeSigmoid, fromScores } from './outputs';
import { OUTPUT_LINKS } from '../../../../learn/models/neural/outputs';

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
  return fromScores(graph, OUTPUT_LINKS[output], sums, sizes.at(-1)!);
};
