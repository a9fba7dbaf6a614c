import { type FittedCalibration, LOG_FLOORS, type Curve } from '../../../../learn/models/combined/fitted';
import type { Graph, Value } from '../graph';
import { argmax, bothClasses, type Outputs, writeSigmoid, sharesOfRow } from './outputs';

/** A column for each class; with two classes, one for the second. */
function scoresOf(graph: Graph, { classes, reads }: FittedCalibration, { probabilities, decision }: Outputs): Value {
  if (reads === 'decision') return decision!;
  if (reads === 'probabilities') return classes === 2 ? graph.pick(probabilities!, [1]) : probabilities!;
  const logs = graph.op('Log', [graph.add(probabilities!, LOG_FLOORS[reads])]);
  return classes === 2
    ? graph.subtract(graph.pick(logs, [1]), graph.pick(logs, [0]))
    : graph.subtract(logs, graph.divide(graph.sum(logs), classes));
}

/** Straight lines between points are the first point's height, plus the share of each rise that the score has climbed. */
function writeCurve(graph: Graph, curve: Curve, score: Value): Value {
  if ('slope' in curve) return writeSigmoid(graph, graph.add(graph.multiply(score, curve.slope), curve.offset));
  const { scores, shares } = curve;
  if (scores.length === 1) return graph.add(graph.multiply(score, 0), shares[0]);
  const steps = (points: Float64Array): Value =>
    graph.doubles(points.subarray(1).map((point, at) => point - points[at]));
  const along = graph.divide(graph.subtract(score, graph.doubles(scores.subarray(0, -1))), steps(scores));
  const climbed = graph.op('Min', [graph.op('Max', [along, 0]), 1]);
  return graph.add(graph.sum(graph.multiply(climbed, steps(shares))), shares[0]);
}

function writeProbabilities(graph: Graph, fitted: FittedCalibration, member: Outputs): Value {
  const { classes, reads, curves, sharpness = 1 } = fitted;
  const scores = scoresOf(graph, fitted, member);
  if (!curves) {
    const logits =
      reads === 'probabilities'
        ? graph.op('Log', [graph.add(member.probabilities!, LOG_FLOORS[reads])])
        : classes === 2
          ? graph.sideBySide([graph.op('Neg', [scores]), scores])
          : scores;
    return graph.op('Softmax', [graph.multiply(logits, sharpness)], { axis: 1 });
  }
  const shares = graph.sideBySide(curves.map((curve, k) => writeCurve(graph, curve, graph.pick(scores, [k]))));
  return classes === 2 ? bothClasses(graph, shares) : sharesOfRow(graph, shares, classes);
}

export function writeCalibrated(graph: Graph, fitted: FittedCalibration, [member]: readonly Outputs[]): Outputs {
  const probabilities = writeProbabilities(graph, fitted, member);
  return { values: argmax(graph, probabilities), probabilities };
}
