import type { Graph, Value } from '../graph';
import type { GraphColumn } from '../columns';
import type { Link } from '../../../../learn/models/model';

export interface Features {
  /** Rows × `width` doubles. */
  readonly x: Value;
  readonly columns: readonly GraphColumn[];
  readonly width: number;
  /** Whether their last digits may differ from those that the model was fitted on. */
  readonly approximate: boolean;
}

/** As a model's Prediction, with a row for each row: `values` is rows × 1, and for a classifier holds integers. */
export interface Outputs {
  readonly values: Value;
  readonly probabilities?: Value;
  readonly decision?: Value;
}

export type ModelWriter<Fitted> = (graph: Graph, fitted: Fitted, features: Features) => Outputs;

/** The first wins a tie. */
export function argmax(graph: Graph, scores: Value): Value {
  return graph.op('ArgMax', [scores], { axis: 1 });
}

export function exceeds(graph: Graph, scores: Value, threshold: number): Value {
  return graph.cast(graph.op('Greater', [scores, threshold]), 'int64');
}

/** The second class's probability, with the first's beside it. */
export function bothClasses(graph: Graph, second: Value): Value {
  return graph.sideBySide([graph.subtract(1, second), second]);
}

/** Written out because a runtime's own Sigmoid may be an approximation. */
export function writeSigmoid(graph: Graph, scores: Value): Value {
  return graph.op('Reciprocal', [graph.add(graph.op('Exp', [graph.op('Neg', [scores])]), 1)]);
}

/** Scales each row to add up to 1. A row of zeros becomes even. */
export function sharesOfRow(graph: Graph, shares: Value, width: number): Value {
  const total = graph.sum(shares);
  return graph.where(graph.op('Greater', [total, 0]), graph.divide(shares, total), 1 / width);
}

/** As `predictFromScores`, from rows × `width` scores. */
export function fromScores(graph: Graph, link: Link, scores: Value, width: number): Outputs {
  if (link === 'identity') return { values: scores };
  if (link === 'log') return { values: graph.op('Exp', [scores]) };
  if (link === 'half-logit') return fromScores(graph, 'logit', graph.multiply(scores, 2), width);
  if (link === 'shares') return { values: argmax(graph, scores), probabilities: scores };
  const values = width === 1 ? exceeds(graph, scores, 0) : argmax(graph, scores);
  if (link === 'softmax') return { values, probabilities: graph.op('Softmax', [scores], { axis: 1 }) };
  if (link === 'decision') return { values, decision: scores };
  const ramp = () => graph.op('Max', [graph.op('Min', [graph.divide(graph.add(scores, 1), 2), 1]), 0]);
  const shares = link === 'ramps' ? ramp() : writeSigmoid(graph, scores);
  const probabilities = width === 1 ? bothClasses(graph, shares) : sharesOfRow(graph, shares, width);
  return { values, decision: scores, probabilities };
}
