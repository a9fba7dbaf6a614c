import type {
  Category,
  CombinationState,
  CountEncoderState,
  TargetEncoderState,
} from '../../../learn/steps/encoders/fitted';
import { concatenate } from '../../../foundation/numeric/vectors';
import { positionsOf } from './category-steps';
import { type ColumnWriter, type GraphColumn, numeric, type AllColumnsWriter } from './columns';
import type { Graph, Value } from './graph';

/** An unseen category is placed after the last. */
const placesOf = (graph: Graph, categories: readonly Category[], column: GraphColumn) =>
  positionsOf(graph, column, new Map(categories.map((category, position) => [category, position])), categories.length);

const valueAt = (graph: Graph, places: Value, values: Float64Array, unseen: number) =>
  numeric(graph.lookUp(graph.doubles(concatenate([values, Float64Array.of(unseen)])), places));

export const writeTargetEncoder: ColumnWriter<TargetEncoderState> = (graph, { categories, outcomes }, column) => {
  const places = placesOf(graph, categories, column);
  return outcomes.map(({ values, mean }) => valueAt(graph, places, values, mean));
};

export const writeCountEncoder: ColumnWriter<CountEncoderState> = (graph, { categories, values }, column) => [
  valueAt(graph, placesOf(graph, categories, column), values, 0),
];

export const writeCombinations: AllColumnsWriter<CombinationState> = (
  graph,
  { categories, outputs, combinations },
  columns,
) => {
  const inputs = columns.map((column, at) => placesOf(graph, categories[at], column));
  // Combinations that start alike share those joins.
  const joined = new Map<string, Value>();
  return combinations.flatMap(({ members, joins, values }) => {
    const places = joins.reduce((sofar, pairs, at) => {
      const key = members.slice(0, at + 2).join();
      const member = members[at + 1];
      if (!joined.has(key)) joined.set(key, join(graph, pairs, sofar, inputs[member], categories[member].length + 1));
      return joined.get(key)!;
    }, inputs[members[0]]);
    return values.map((list, output) => valueAt(graph, places, list, outputs[output].unseen));
  });
};

/** A pair is looked up as one number of two digits in the given base. */
function join(graph: Graph, pairs: Int32Array, first: Value, second: Value, base: number): Value {
  const count = pairs.length / 2;
  const tensor = (length: number, value: (at: number) => number) => ({
    tensor: { type: 'int64' as const, shape: [length], values: Array.from({ length }, (_, at) => value(at)) },
  });
  return graph.op('LabelEncoder', [graph.add(graph.multiply(first, graph.integers([base], [])), second)], {
    keys_tensor: tensor(count, (at) => pairs[2 * at] * base + pairs[2 * at + 1]),
    values_tensor: tensor(count, (at) => at),
    default_tensor: tensor(1, () => count),
  });
}
