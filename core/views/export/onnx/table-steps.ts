// Steps that work on several numeric columns at once.
import type { KnnImputerState } from '../../../learn/steps/imputers/fitted';
import type { PolynomialState } from '../../../learn/steps/columns/fitted';
import type { Projection } from '../../../learn/steps/projections/fitted';
import type { NormalizerState } from '../../../learn/steps/scalers/fitted';
import type { SelectorState } from '../../../learn/steps/selectors/fitted';
import { complete, type GraphColumn, numeric, splitUp, type AllColumnsWriter } from './columns';
import type { Graph, Value } from './graph';

const matrixOf = (graph: Graph, columns: readonly GraphColumn[]) => graph.sideBySide(columns.map(({ value }) => value));
const completeMatrix = (graph: Graph, columns: readonly GraphColumn[]) =>
  complete(graph, matrixOf(graph, columns), 'A step needs complete rows but a value is missing or infinite');

export const writeSelector: AllColumnsWriter<SelectorState> = (_graph, { kept }, columns) =>
  kept.map((at) => columns[at]);

export const writeProjection: AllColumnsWriter<Projection> = (graph, { width, loadings, centres }, columns) => {
  const x = completeMatrix(graph, columns);
  const centred = centres ? graph.subtract(x, graph.doubles(centres)) : x;
  return splitUp(graph, graph.product(centred, graph.doubles(loadings, [columns.length, width])), width);
};

export const writePolynomial: AllColumnsWriter<PolynomialState> = (graph, { products }, columns) => {
  const x = completeMatrix(graph, columns);
  // Shorter products are made up with a last column of ones.
  const padded = graph.sideBySide([x, graph.add(graph.multiply(graph.pick(x, [0]), 0), 1)]);
  const factors = Array.from({ length: Math.max(1, products.at(-1)?.length ?? 0) }, (_, at) =>
    graph.pick(
      padded,
      products.map((product) => product[at] ?? columns.length),
    ),
  );
  return splitUp(
    graph,
    factors.reduce((a, b) => graph.multiply(a, b)),
    products.length,
  );
};

export const writeNormalizer: AllColumnsWriter<NormalizerState> = (graph, { norm }, columns) => {
  const x = completeMatrix(graph, columns);
  const sizes = graph.op('Abs', [x]);
  const lengths =
    norm === 'max'
      ? graph.op('ReduceMax', [sizes, graph.integers([1])])
      : norm === 'l1'
        ? graph.sum(sizes)
        : graph.op('Sqrt', [graph.sum(graph.square(sizes))]);
  const usable = graph.where(graph.op('Less', [lengths, 10 * Number.EPSILON]), 1, lengths);
  return splitUp(graph, graph.divide(x, usable), columns.length);
};

export const writeKnnImputer: AllColumnsWriter<KnnImputerState> = (graph, state, columns) => {
  const { marker, means, kept, marked } = state;
  const given = matrixOf(graph, columns);
  const x = marker === null ? given : graph.where(graph.op('Equal', [given, marker]), NaN, given);
  const isMissing = graph.op('IsNaN', [x]);
  const filled = splitUp(graph, graph.where(isMissing, neighbourAverages(graph, state, x), x), columns.length);
  const marks = graph.cast(isMissing, 'double');
  return [
    ...kept.map((j) => (Number.isNaN(means[j]) ? numeric(graph.multiply(graph.pick(marks, [j]), 0)) : filled[j])),
    ...marked.map((j) => numeric(graph.pick(marks, [j]))),
  ];
};

/** What each cell would be filled with. A Scan takes one row at a time, so memory does not grow with the batch. */
function neighbourAverages(graph: Graph, { donors, means, neighbours, byDistance }: KnnImputerState, x: Value): Value {
  const [width, count] = [donors.length, donors[0].length];
  const body = graph.subgraph();
  const { where, divide, sum } = body;
  const isNaN = (value: Value) => body.op('IsNaN', [value]);
  const query = body.freshName('query');
  const stored = body.matrix(width, count, (j, donor) => donors[j][donor]);
  const gaps = body.subtract(stored, body.reshape(query, [-1, 1]));
  const distances = divide(sum(where(isNaN(gaps), 0, body.square(gaps)), 0), sum(where(isNaN(gaps), 0, 1), 0));
  const candidates = where(body.op('Or', [isNaN(stored), isNaN(distances)]), Infinity, distances);
  const [nearest, rows] = body.opWithOutputs(2, 'TopK', [candidates, body.integers([Math.min(neighbours, count)])], {
    largest: 0,
  });
  const isUsable = body.op('Less', [nearest, Infinity]);
  const coincides = body.op('Equal', [nearest, 0]);
  const weights = byDistance
    ? where(body.pick(coincides, [0]), body.cast(coincides, 'double'), divide(1, body.op('Sqrt', [nearest])))
    : body.cast(isUsable, 'double');
  const values = where(isUsable, body.op('GatherElements', [stored, rows], { axis: 1 }), 0);
  const averages = body.reshape(divide(sum(body.multiply(weights, values)), sum(weights)), [-1]);
  const result = where(isNaN(averages), body.doubles(means), averages);
  const port = (name: string) => [{ name, type: 'double' as const, shape: [width] }];
  return graph.op('Scan', [x], {
    body: { graph: body.describe('neighbours', port(query), port(result)) },
    num_scan_inputs: 1,
  });
}
