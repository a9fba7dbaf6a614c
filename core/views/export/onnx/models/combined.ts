import { sum } from '../../../../foundation/numeric/summary';
import {
  type FittedStacking,
  type FittedVoting,
  votingForm,
  stackingForm,
  calibrationForm,
  combinerForm,
} from '../../../../learn/models/combined/fitted';
import { numeric } from '../columns';
import { widened } from '../results';
import type { Graph, Value } from '../graph';
import { writeCalibrated } from './calibrated';
import { argmax, type Outputs } from './outputs';
import { writeEstimator, refuseModel } from './index';
import type { FittedModel } from '../../../../learn/models/fitted-model';

export type CombinerWriter<Fitted> = (graph: Graph, fitted: Fitted, members: readonly Outputs[]) => Outputs;

const writeVoting: CombinerWriter<FittedVoting> = (graph, { weights, classes, countsVotes }, members) => {
  const total = (part: (member: Outputs) => Value): Value =>
    members.map((member, at) => graph.multiply(part(member), weights[at])).reduce((a, b) => graph.add(a, b));
  const average = (part: (member: Outputs) => Value): Value => graph.divide(total(part), sum(weights));
  if (!classes) return { values: average(({ values }) => values) };
  if (countsVotes) {
    const each = graph.integers([...Array(classes).keys()]);
    const votes = total(({ values }) => graph.cast(graph.op('Equal', [values, each]), 'double'));
    return { values: argmax(graph, votes) };
  }
  const probabilities = average((member) => member.probabilities!);
  return { values: argmax(graph, probabilities), probabilities };
};

const writeStacking: CombinerWriter<FittedStacking> = (graph, { final, classes, usesLabels }, members) => {
  const columns = members.flatMap(({ values, probabilities, decision }) => {
    const scores = usesLabels ? undefined : (probabilities ?? decision);
    if (!scores) return [graph.cast(values, 'double')];
    const kept = classes > 2 ? [...Array(classes).keys()] : [probabilities ? 1 : 0];
    return kept.map((k) => graph.pick(scores, [k]));
  });

  const features = {
    x: graph.sideBySide(columns),
    columns: columns.map(numeric),
    width: columns.length,
    approximate: true,
  };
  return widened(graph, writeEstimator(graph, final, features), final.classMap);
};

const WRITERS = new Map<unknown, CombinerWriter<never>>([
  [votingForm, writeVoting],
  [stackingForm, writeStacking],
  [calibrationForm, writeCalibrated],
]);

export function writeCombiner(graph: Graph, model: FittedModel, members: readonly Outputs[]): Outputs {
  const write = WRITERS.get(combinerForm(model.type)) ?? refuseModel(model);
  return write(graph, model.state as never, members);
}
