import { InputError } from '../../../../foundation/base/errors';
import type { FittedDummyClassifier, FittedDummyRegressor } from '../../../../learn/models/baseline/fitted';
import type { Graph, Value } from '../graph';
import { argmax, type ModelWriter } from './outputs';

/** A baseline's features are any one column, which tells it how many rows there are. */
function inEveryRow(graph: Graph, values: ArrayLike<number>, column: Value): Value {
  return graph.op('Expand', [graph.doubles(values), graph.op('Shape', [column])]);
}

export const writeDummyClassifier: ModelWriter<FittedDummyClassifier> = (graph, { draw, shares }, { x }) => {
  if (draw !== 'never') {
    throw new InputError(
      `DummyClassifier with the strategy "${draw}" guesses at random, which ONNX cannot repeat; use the strategy "prior", or export another model.`,
    );
  }
  const probabilities = inEveryRow(graph, shares, x);
  return { values: argmax(graph, probabilities), probabilities };
};

export const writeDummyRegressor: ModelWriter<FittedDummyRegressor> = (graph, { value }, { x }) => ({
  values: inEveryRow(graph, [value], x),
});
