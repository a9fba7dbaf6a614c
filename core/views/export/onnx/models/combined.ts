import { InputError } from '../../../../foundation/base/errors';
import { sum } from '../../../../foundation/numeric/summary';
import type { FittedStacking } from '../../../../learn/models/combined/stacking';
import type { FittedVoting } from '../../../../learn/models/combined/voting';
import { numeric } from '../columns';
import { widened } from '../results';
import type { Graph, Value } from '../graph';
import { writeCalibrated } from './calibrated';
import { writerOf } from './index';
import { argmax, type Outputs } from './outputs';

export type CombinerWriter<Fitted> = (graph: Graph, fitted: Fitted, members: readonly Outputs[]) => Outputs;

const writeVoting: CombinerWriter<FittedVoting> = (graph, { weights, classes, countsVotes }, members) => {
  const total = (part: (member: Outputs) => Value): Value =>
    members.map((member, at) => graph.multiply(part(member), weights[at])).reduce((a, b) => graph.add(a, b));
  if (!classes)
    return {
      values: graph.divide(
        total(({ values }) => values),
        sum(weights),
      ),
    };
  if (countsVotes) {
    const each = graph.integers([...Array(classes).keys()]);
    return {
      values: argmax(
        graph,
        total(({ values }) => graph.cast(graph.op('Equal', [values, each]), 'double')),
      ),
    };
  }
  const probabilities = graph.divide(
    total((member) => member.probabilities!),
    sum(weights),
  );
  return { values: argmax(graph, probabilities), probabilities };
};

const writeStacking: CombinerWriter<FittedStacking> = (graph, { final, classes, usesLabels }, members) => {
  const columns = members.flatMap(({ values, probabilities, decision }) => {
    const scores = usesLabels ? undefined : (probabilities ?? decision);
    if (!scores) return [graph.cast(values, 'double')];
    const kept = classes > 2 ? [...Array(classes).keys()] : [probabilities ? 1 : 0];
    return kept.map((k) => graph.pick(scores, [k]));
  });
  const write = writerOf(final.type);
  if (!write) throw new InputError(`${final.type} cannot be expressed in ONNX; end the stack in another model.`);
  const features = {
    x: graph.sideBySide(columns),
    columns: columns.map(numeric),
    width: columns.length,
    approximate: true,
  };
  return widened(graph, write(graph, final.state as never, features), final.classMap);
};

export const COMBINER_WRITERS = new Map<string, CombinerWriter<never>>([
  ['VotingClassifier', writeVoting],
  ['VotingRegressor', writeVoting],
  ['StackingClassifier', writeStacking],
  ['StackingRegressor', writeStacking],
  ['CalibratedClassifierCV', writeCalibrated],
]);
