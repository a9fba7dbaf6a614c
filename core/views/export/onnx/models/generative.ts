import { type FittedGaussianNB, tellingColumns, type FittedQDA } from '../../../../learn/models/generative/fitted';
import type { Graph, Value } from '../graph';
import { type ModelWriter, fromScores } from './outputs';

function logDensity(graph: Graph, gaps: Value, variances: Float64Array, offset: number): Value {
  const factors = graph.matrix(variances.length, 1, (j) => -0.5 / variances[j]);
  return graph.add(graph.product(graph.square(gaps), factors), offset);
}

export const writeGaussianNB: ModelWriter<FittedGaussianNB> = (graph, fitted, { x }) => {
  const telling = new Set(tellingColumns(fitted));
  const scores = fitted.classes.map(({ means, variances, offset }) => {
    const counted = variances.map((variance, j) => (telling.has(j) ? variance : Infinity));
    return logDensity(graph, graph.subtract(x, graph.doubles(means)), counted, offset);
  });
  return fromScores(graph, 'softmax', graph.sideBySide(scores), scores.length);
};

export const writeQda: ModelWriter<FittedQDA> = (graph, { classes }, { x, width }) => {
  const scores = classes.map(({ means, axes, variances, offset }) => {
    const rotation = graph.matrix(width, width, (j, axis) => axes[axis * width + j]);
    return logDensity(graph, graph.product(graph.subtract(x, graph.doubles(means)), rotation), variances, offset);
  });
  return fromScores(graph, 'softmax', graph.sideBySide(scores), scores.length);
};
