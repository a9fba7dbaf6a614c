import type { Coefficients } from '../../../../learn/models/model';
import type { Graph, Value } from '../graph';
import { argmax, exceeds, type Features, fromLogits, type ModelWriter } from './outputs';

function scoresOf(graph: Graph, { weights, intercepts }: Coefficients, { x, width }: Features): Value {
  const matrix = graph.matrix(width, weights.length, (j, k) => weights[k][j]);
  return graph.add(graph.product(x, matrix), graph.doubles(intercepts));
}

export const writeLinearRegressor: ModelWriter<Coefficients> = (graph, fitted, features) => ({
  values: scoresOf(graph, fitted, features),
});

export const writeLogistic: ModelWriter<Coefficients> = (graph, fitted, features) =>
  fromLogits(graph, scoresOf(graph, fitted, features), fitted.weights.length);

export const writeLinearSvc: ModelWriter<Coefficients> = (graph, fitted, features) => {
  const decision = scoresOf(graph, fitted, features);
  return { values: fitted.weights.length === 1 ? exceeds(graph, decision, 0) : argmax(graph, decision), decision };
};
