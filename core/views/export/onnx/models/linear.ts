import type { Coefficients } from '../../../../learn/models/model';
import type { FittedBernoulliNB } from '../../../../learn/models/generative/counting-nb';
import type { Graph, Value } from '../graph';
import { argmax, bothClasses, exceeds, type Features, fromLogits, type ModelWriter, writeSigmoid } from './outputs';

function scoresOf(graph: Graph, { weights, intercepts }: Coefficients, { x, width }: Features): Value {
  const matrix = graph.matrix(width, weights.length, (j, k) => weights[k][j]);
  return graph.add(graph.product(x, matrix), graph.doubles(intercepts));
}

export const writeLinearRegressor: ModelWriter<Coefficients> = (graph, fitted, features) => {
  const scores = scoresOf(graph, fitted, features);
  return { values: fitted.link === 'log' ? graph.op('Exp', [scores]) : scores };
};

export const writeLogistic: ModelWriter<Coefficients> = (graph, fitted, features) =>
  fromLogits(graph, scoresOf(graph, fitted, features), fitted.weights.length);

export const writeBernoulliNB: ModelWriter<FittedBernoulliNB> = (graph, fitted, features) => {
  const { binarize } = fitted;
  const x = binarize === null ? features.x : graph.cast(graph.op('Greater', [features.x, binarize]), 'double');
  return writeLogistic(graph, fitted, { ...features, x });
};

/** Each class against the rest. */
export const writeLinearContests: ModelWriter<Coefficients> = (graph, fitted, features) => {
  const decision = scoresOf(graph, fitted, features);
  const width = fitted.weights.length;
  const values = width === 1 ? exceeds(graph, decision, 0) : argmax(graph, decision);
  if (!fitted.link) return { values, decision };
  const ramp = () => graph.op('Max', [graph.op('Min', [graph.divide(graph.add(decision, 1), 2), 1]), 0]);
  const shares = fitted.link === 'ramps' ? ramp() : writeSigmoid(graph, decision);
  if (width === 1) return { values, decision, probabilities: bothClasses(graph, shares) };
  const total = graph.sum(shares);
  return {
    values,
    decision,
    probabilities: graph.where(graph.op('Greater', [total, 0]), graph.divide(shares, total), 1 / width),
  };
};
