import type { Graph, Value } from '../graph';
import type { GraphColumn } from '../columns';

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

/** From one column of log-odds for two classes, or a column of log-probabilities for each class. */
export function fromLogits(graph: Graph, scores: Value, columns: number): Outputs {
  return columns === 1
    ? {
        values: exceeds(graph, scores, 0),
        probabilities: bothClasses(graph, writeSigmoid(graph, scores)),
        decision: scores,
      }
    : { values: argmax(graph, scores), probabilities: graph.op('Softmax', [scores], { axis: 1 }) };
}
