import { thresholdOf } from '../../../../learn/models/boosting/fitted';
import {
  type PackedTrees,
  readSplits,
  type TreeSplit,
  treeAt,
  treeCount,
} from '../../../../learn/models/trees/packed-trees';
import type { Graph, Value } from '../graph';
import { argmax, type ModelWriter, fromScores } from './outputs';
import { withSetColumns } from './category-sets';
import type { FittedMedianOfTrees } from '../../../../learn/models/adaboost/fitted';
import { sum } from '../../../../foundation/numeric/summary';
import type { TreeEnsemble } from '../../../../learn/models/model';

const LARGEST_FLOAT = 3.4028234663852886e38;
/** A share of a feature's range: far more than a logarithm's rounding, and far less than a gap between its values. */
const ROUNDING_ROOM = 1e-12;

/** The largest double that single precision rounds to no more than `threshold`, for trees that round their features. */
export function doubleThreshold(threshold: number): number {
  if (threshold >= LARGEST_FLOAT) return Infinity;
  if (threshold === -Infinity) return threshold;
  const next = Float32Array.of(threshold + 0);
  new Int32Array(next.buffer)[0] += threshold < 0 ? -1 : 1;
  const halfway = Float64Array.of((threshold + next[0]) / 2);
  if (Math.fround(halfway[0]) > threshold) new BigInt64Array(halfway.buffer)[0] += halfway[0] < 0 ? 1n : -1n;
  return halfway[0];
}

/** Rows × `outputs`: the sums of the leaves that each row reaches. The operator rounds them to single precision. */
function sumOfTrees(
  graph: Graph,
  trees: PackedTrees,
  outputs: number,
  x: Value,
  thresholdAt: (split: TreeSplit) => number,
  columnOf = (split: TreeSplit): number => split.feature,
): Value {
  const lists = <Key extends string>(...keys: Key[]) =>
    Object.fromEntries(keys.map((key) => [key, [] as number[]])) as Record<Key, number[]>;
  const nodes = lists('treeids', 'nodeids', 'featureids', 'truenodeids', 'falsenodeids', 'missing_value_tracks_true');
  const targets = lists('treeids', 'nodeids', 'ids');
  const { thresholds, weights } = lists('thresholds', 'weights');
  const modes: string[] = [];
  const { width } = trees;

  for (let index = 0; index < treeCount(trees); index++) {
    const tree = treeAt(trees, index);
    const splits = readSplits(tree);
    // ONNX wants a true tree, so a leaf that several children share is repeated for each.
    const leaves = splits.length ? [] : [0];
    const nodeOf = (child: number) => (child >= 0 ? child : splits.length + leaves.push(~child) - 1);
    const addNode = (node: number, split?: TreeSplit): void => {
      nodes.treeids.push(index);
      nodes.nodeids.push(node);
      nodes.featureids.push(split ? columnOf(split) : 0);
      nodes.truenodeids.push(split ? nodeOf(split.left) : 0);
      nodes.falsenodeids.push(split ? nodeOf(split.right) : 0);
      nodes.missing_value_tracks_true.push(split?.missingGoesLeft ? 1 : 0);
      thresholds.push(split ? thresholdAt(split) : 0);
      modes.push(split ? 'BRANCH_LEQ' : 'LEAF');
    };
    splits.forEach((split, node) => addNode(node, split));
    leaves.forEach((leaf, at) => {
      addNode(splits.length + at);
      for (let k = 0; k < width; k++) {
        const weight = tree.leaves[leaf * width + k];
        if (weight === 0 && width > 1) continue;
        targets.treeids.push(index);
        targets.nodeids.push(splits.length + at);
        targets.ids.push((index * width + k) % outputs);
        weights.push(weight);
      }
    });
  }
  const named = (prefix: string, group: Record<string, number[]>) =>
    Object.fromEntries(Object.entries(group).map(([key, ints]) => [`${prefix}_${key}`, { ints }]));
  const doubles = (values: number[]) => ({ tensor: { type: 'double', shape: [values.length], values } }) as const;
  const sums = graph.op('TreeEnsembleRegressor', [x], {
    n_targets: outputs,
    ...named('nodes', nodes),
    nodes_modes: { strings: modes },
    nodes_values_as_tensor: doubles(thresholds),
    ...named('target', targets),
    target_weights_as_tensor: doubles(weights),
  });
  return graph.cast(sums, 'double');
}

export const writeTrees: ModelWriter<TreeEnsemble> = (graph, fitted, features) => {
  const { approximate } = features;
  const { x, columnOf } = withSetColumns(graph, fitted, features);
  const { link, start, trees, isAveraged, cuts } = fitted;
  // A bin's edge may be one of the feature's very values, which must stay in its bin if its last digit is higher.
  const room = cuts?.map((edges) => (approximate && edges.length ? ROUNDING_ROOM * (edges.at(-1)! - edges[0]) : 0));
  const sums = sumOfTrees(
    graph,
    trees,
    start.length,
    x,
    (split) =>
      fitted.categories?.[split.feature]
        ? 0.5
        : room
          ? thresholdOf(fitted, split) + room[split.feature]
          : doubleThreshold(split.threshold),
    columnOf,
  );
  const scores = isAveraged ? graph.divide(sums, treeCount(trees)) : graph.add(sums, graph.doubles(start));
  return fromScores(graph, link, scores, start.length);
};

export const writeMedianOfTrees: ModelWriter<FittedMedianOfTrees> = (graph, { voters, weights }, { x }) => {
  const count = weights.length;
  const votes = sumOfTrees(graph, voters, count, x, ({ threshold }) => doubleThreshold(threshold));
  const [sorted, order] = graph.opWithOutputs(2, 'TopK', [votes, graph.integers([count])], { axis: 1, largest: 0 });
  const running = graph.op('CumSum', [graph.lookUp(graph.doubles(weights), order), graph.integers([1], [])]);
  const middle = argmax(graph, graph.cast(graph.op('GreaterOrEqual', [running, sum(weights) / 2]), 'double'));
  return { values: graph.op('GatherElements', [sorted, middle], { axis: 1 }) };
};
