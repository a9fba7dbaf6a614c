import type { Coefficients } from '../../../../learn/models/model';
import type { FittedBernoulliNB } from '../../../../learn/models/generative/fitted';
import { type ModelWriter, fromScores } from './outputs';
import { logisticForm } from '../../../../learn/models/linear/fitted';

export const writeLinear: ModelWriter<Required<Coefficients>> = (
  graph,
  { weights, intercepts, link },
  { x, width },
) => {
  const matrix = graph.matrix(width, weights.length, (j, k) => weights[k][j]);
  return fromScores(graph, link, graph.add(graph.product(x, matrix), graph.doubles(intercepts)), weights.length);
};

export const writeBernoulliNB: ModelWriter<FittedBernoulliNB> = (graph, fitted, features) => {
  const { binarize } = fitted;
  const x = binarize === null ? features.x : graph.cast(graph.op('Greater', [features.x, binarize]), 'double');
  return writeLinear(graph, logisticForm.coefficients!(fitted)!, { ...features, x });
};
