import { indexRange } from '../../../../foundation/numeric/random';
import { dot, rowOf } from '../../../../foundation/numeric/vectors';
import { classPairs, type FittedSvc } from '../../../../learn/models/svm/fitted';
import type { Machines } from '../../../../learn/models/svm/machines';
import { LEAST_PROBABILITY } from '../../../../learn/models/svm/platt';
import type { Graph, Value } from '../graph';
import { argmax, bothClasses, type ModelWriter, writeSigmoid } from './outputs';

/** Rows × machines. */
function scoresOf(graph: Graph, { kernel, features, vectors, machines }: Machines, x: Value): Value {
  // A machine with no support vectors is given one of zeros, since a product cannot be empty.
  const stored = vectors.length ? vectors : new Float64Array(features);
  const count = stored.length / features;
  const dotsTimes = (factor: number) =>
    graph.product(
      x,
      graph.matrix(features, count, (j, vector) => factor * stored[vector * features + j]),
    );
  const affine = () => graph.add(dotsTimes(kernel.gamma), kernel.coef0);
  const squaredDistances = () => {
    const squares = Array.from({ length: count }, (_, vector) =>
      dot(rowOf(stored, vector, features), rowOf(stored, vector, features)),
    );
    return graph.op('Max', [
      graph.subtract(graph.add(graph.sum(graph.square(x)), graph.doubles(squares)), dotsTimes(2)),
      0,
    ]);
  };
  const similarities = {
    linear: () => dotsTimes(1),
    poly: () => graph.op('Pow', [affine(), kernel.degree]),
    sigmoid: () => graph.op('Tanh', [affine()]),
    rbf: () => graph.op('Exp', [graph.multiply(squaredDistances(), -kernel.gamma)]),
  }[kernel.type]();
  const weights = new Float64Array(count * machines.length);
  machines.forEach(({ support, coefficients }, machine) => {
    support.forEach((vector, i) => (weights[vector * machines.length + machine] += coefficients[i]));
  });
  const sums = graph.product(similarities, graph.doubles(weights, [count, machines.length]));
  return graph.add(sums, graph.doubles(machines.map(({ intercept }) => intercept)));
}

export const writeSvr: ModelWriter<Machines> = (graph, fitted, { x }) => ({ values: scoresOf(graph, fitted, x) });

export const writeSvc: ModelWriter<FittedSvc> = (graph, fitted, { x }) => {
  const { classes, machines } = fitted;
  const scores = scoresOf(graph, fitted, x);
  const secondWins = graph.op('GreaterOrEqual', [scores, 0]);
  const { values, decision } =
    classes === 2
      ? { values: graph.cast(secondWins, 'int64'), decision: scores }
      : vote(graph, fitted, scores, secondWins);
  const calibrations = machines.flatMap((machine) => machine.calibration ?? []);
  if (calibrations.length === 0) return { values, decision };
  const [slopes, offsets] = (['slope', 'offset'] as const).map((key) =>
    graph.doubles(calibrations.map((curve) => curve[key])),
  );
  const curves = writeSigmoid(graph, graph.add(graph.multiply(scores, slopes), offsets));
  const seconds = graph.op('Clip', [curves, LEAST_PROBABILITY, 1 - LEAST_PROBABILITY]);
  return {
    values,
    decision,
    probabilities: classes === 2 ? bothClasses(graph, seconds) : couple(graph, seconds, classes),
  };
};

function vote(graph: Graph, { classes, breakTies }: FittedSvc, scores: Value, secondWins: Value) {
  const pairs = classPairs(classes);
  const sides = graph.matrix(
    pairs.length,
    classes,
    (pair, k) => Number(k === pairs[pair][1]) - Number(k === pairs[pair][0]),
  );
  // Each class starts with the votes of the pairs in which it is first, and each win for a second moves one.
  const asFirst = graph.doubles(indexRange(classes).reverse());
  const votes = graph.add(graph.product(graph.cast(secondWins, 'double'), sides), asFirst);
  const margins = graph.product(scores, sides);
  const decision = graph.add(votes, graph.divide(margins, graph.multiply(graph.add(graph.op('Abs', [margins]), 1), 3)));
  return { values: argmax(graph, breakTies ? decision : votes), decision };
}

/** The minimum of pᵀQp with p summing to 1 is proportional to (Q + 11ᵀ)⁻¹ 1, found by Gauss-Jordan elimination. */
function couple(graph: Graph, seconds: Value, classes: number): Value {
  const pairs = classPairs(classes);
  const sources = graph.sideBySide([seconds, graph.subtract(1, seconds), graph.multiply(graph.pick(seconds, [0]), 0)]);
  const places = new Int32Array(classes * classes).fill(2 * pairs.length);
  pairs.forEach(([first, second], pair) => {
    places[first * classes + second] = pair;
    places[second * classes + first] = pairs.length + pair;
  });
  // losing[row, a, b] is the chance that a loses to b.
  const losing = graph.reshape(graph.pick(sources, places), [-1, classes, classes]);
  const winning = graph.op('Transpose', [losing], { perm: { ints: [0, 2, 1] } });
  const diagonal = graph.multiply(
    graph.sum(graph.square(losing), 2),
    graph.matrix(classes, classes, (a, b) => Number(a === b)),
  );
  let system = graph.add(graph.subtract(diagonal, graph.multiply(losing, winning)), 1);
  let solution = graph.matrix(classes, 1, () => 1);
  for (let k = 0; k < classes; k++) {
    const column = graph.pick(system, [k], 2);
    const factors = graph.divide(
      graph.subtract(
        column,
        graph.matrix(classes, 1, (a) => Number(a === k)),
      ),
      graph.pick(column, [k]),
    );
    solution = graph.subtract(solution, graph.multiply(factors, graph.pick(solution, [k], -2)));
    system = graph.subtract(system, graph.multiply(factors, graph.pick(system, [k])));
  }
  const shares = graph.reshape(solution, [-1, classes]);
  return graph.divide(shares, graph.sum(shares));
}
