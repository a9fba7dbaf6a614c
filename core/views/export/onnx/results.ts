import { ABSENT_SCORE, type ClassMap } from '../../../learn/models/fitted-model';
import type { RunRecord } from '../../../experiment/record/record';
import type { TrainedModel } from '../../../experiment/record/run';
import type { Graph, Value } from './graph';
import { exceeds, type Outputs } from './models/outputs';
import type { Port } from './protobuf';

export const ROWS = 'rows';

/** The graph's outputs: labels as text after the threshold, or values in the target's own unit. */
export function writeResults(
  graph: Graph,
  outputs: Outputs,
  { model, threshold }: TrainedModel,
  { classes, target_transform }: Pick<RunRecord, 'classes' | 'target_transform'>,
): Port[] {
  const prediction = (value: Value, type: Port['type']): Port => ({
    name: graph.expose(graph.reshape(value, [-1]), 'prediction'),
    type,
    shape: [ROWS],
  });
  if (classes.length === 0) return [prediction(inOriginalUnit(graph, outputs.values, target_transform), 'double')];

  const { present } = model.classMap;
  const probabilities = outputs.probabilities && overAllClasses(graph, outputs.probabilities, model.classMap, 0);
  let labels = present.map((k) => classes[k]);
  let chosen = outputs.values;
  if (threshold) {
    labels = [classes[1 - threshold.positive], classes[threshold.positive]];
    chosen = exceeds(graph, graph.pick(probabilities!, [threshold.positive]), threshold.value);
  }
  const label = prediction(graph.lookUp(graph.strings(labels), chosen), 'string');
  if (probabilities) {
    return [
      label,
      { name: graph.expose(probabilities, 'probabilities'), type: 'double', shape: [ROWS, classes.length] },
    ];
  }
  if (!outputs.decision) return [label];
  let scores = outputs.decision;
  if (present.length === 2 && classes.length > 2) scores = graph.sideBySide([graph.op('Neg', [scores]), scores]);
  const name = graph.expose(overAllClasses(graph, scores, model.classMap, ABSENT_SCORE), 'scores');
  return [label, { name, type: 'double', shape: [ROWS, classes.length === 2 ? 1 : classes.length] }];
}

/** A member's classes and probabilities, restated over all of the table's classes. */
export function widened(graph: Graph, outputs: Outputs, classMap: ClassMap): Outputs {
  if (classMap.present.length === classMap.total) return outputs;
  return {
    values: graph.lookUp(graph.integers(classMap.present), outputs.values),
    probabilities: outputs.probabilities && overAllClasses(graph, outputs.probabilities, classMap, 0),
  };
}

function inOriginalUnit(graph: Graph, values: Value, transform: RunRecord['target_transform']): Value {
  switch (transform) {
    case undefined:
      return values;
    case 'log':
      return graph.op('Exp', [values]);
    case 'log10':
      return graph.op('Pow', [10, values]);
    case 'log1p':
      return graph.expm1(values);
  }
}

/** Adds a column of `absent` for each class that the training rows lacked. */
function overAllClasses(graph: Graph, scores: Value, { present, total }: ClassMap, absent: number): Value {
  if (present.length === total) return scores;
  const padded = graph.op('Pad', [scores, graph.integers([0, 0, 0, 1]), absent]);
  return graph.pick(
    padded,
    Array.from({ length: total }, (_, k) => (present.includes(k) ? present.indexOf(k) : present.length)),
  );
}
