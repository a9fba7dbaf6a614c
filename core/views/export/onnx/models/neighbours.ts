import type { FittedNeighbours } from '../../../../learn/models/neighbours/fitted';
import { columnsFor, powerOf, rootOf } from '../../../../learn/models/neighbours/metric';
import type { Graph, Value } from '../graph';
import { argmax, type ModelWriter } from './outputs';

export const writeNeighbours: ModelWriter<FittedNeighbours> = (graph, fitted, { x }) => {
  const { y, classes, metric, weights } = fitted;
  const [sums, rows] = nearestRows(graph, fitted, metric.type === 'cosine' ? unitRows(graph, x) : x);
  const targets = graph.lookUp(graph.doubles(y), rows);
  const shares = weights === 'distance' ? inverseDistances(graph, sums, rootOf(metric)) : undefined;
  const total = shares ? graph.sum(shares) : fitted.neighbours;
  const average = (values: Value) => graph.divide(graph.sum(shares ? graph.multiply(shares, values) : values), total);
  if (classes === 0) return { values: average(targets) };
  const probabilities = graph.sideBySide(
    Array.from({ length: classes }, (_, k) => average(graph.cast(graph.op('Equal', [targets, k]), 'double'))),
  );
  return { values: argmax(graph, probabilities), probabilities };
};

/** As `columnsFor` does to queries. */
function unitRows(graph: Graph, x: Value): Value {
  const lengths = graph.op('Sqrt', [graph.sum(graph.square(x))]);
  const isZero = graph.cast(graph.op('Equal', [lengths, 0]), 'double');
  return graph.sideBySide([graph.divide(x, graph.add(lengths, isZero)), graph.multiply(isZero, 0), isZero]);
}

/**
 * Each query's sums of powered gaps to its nearest rows, and which they are. A Scan takes one query at a time, so
 * memory does not grow with the batch. Gaps are taken directly, since expanding the square would break ties by rounding.
 */
function nearestRows(graph: Graph, { columns, y, metric, neighbours }: FittedNeighbours, queries: Value): Value[] {
  const stored = columnsFor(metric, columns, 'stored');
  const power = powerOf(metric);
  const body = graph.subgraph();
  const query = body.freshName('query');
  const gaps = body.subtract(
    body.matrix(stored.length, y.length, (j, row) => stored[j][row]),
    body.reshape(query, [-1, 1]),
  );
  const sums =
    power === Infinity
      ? body.op('ReduceMax', [body.op('Abs', [gaps]), body.integers([0])])
      : body.sum(powered(body, gaps, power), 0);
  const [nearest, rows] = body.opWithOutputs(2, 'TopK', [body.reshape(sums, [-1]), body.integers([neighbours])], {
    largest: 0,
  });
  const description = body.describe(
    'nearest rows',
    [{ name: query, type: 'double', shape: [stored.length] }],
    [
      { name: nearest, type: 'double', shape: [neighbours] },
      { name: rows, type: 'int64', shape: [neighbours] },
    ],
  );
  return graph.opWithOutputs(2, 'Scan', [queries], { body: { graph: description }, num_scan_inputs: 1 });
}

function powered(graph: Graph, gaps: Value, power: number): Value {
  if (power === 2) return graph.square(gaps);
  const sizes = graph.op('Abs', [gaps]);
  if (power === 0) return graph.op('Sign', [sizes]);
  return power === 1 ? sizes : graph.op('Pow', [sizes, power]);
}

/** Rows that coincide with the query take the whole vote. */
function inverseDistances(graph: Graph, sums: Value, root: number): Value {
  const distances = root === 1 ? sums : root === 2 ? graph.op('Sqrt', [sums]) : graph.op('Pow', [sums, 1 / root]);
  const coincides = graph.op('Equal', [sums, 0]);
  return graph.where(graph.pick(coincides, [0]), graph.cast(coincides, 'double'), graph.op('Reciprocal', [distances]));
}
