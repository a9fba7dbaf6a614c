import { MISSING_BIN } from '../../../../learn/models/boosting/binned-walk';
import { readSplits, setHolds, type TreeSplit, treeAt, treeCount } from '../../../../learn/models/trees/packed-trees';
import { positionsOf } from '../category-steps';
import type { Graph, Value } from '../graph';
import type { Features } from './outputs';
import type { TreeEnsemble } from '../../../../learn/models/model';

/**
 * ONNX's trees compare only with a threshold. Each distinct set of categories therefore gets a column of its own, 0
 * for the rows that go left and 1 for the others. `columnOf` gives the column that a split tests.
 */
export function withSetColumns(
  graph: Graph,
  { trees, categories = [] }: TreeEnsemble,
  features: Features,
): { x: Value; columnOf(split: TreeSplit): number } {
  const splits = Array.from({ length: treeCount(trees) }, (_, index) => readSplits(treeAt(trees, index))).flat();
  const parts = [features.x];
  const columnOfSet = new Map<number, number>();
  let width = features.width;
  categories.forEach((known, feature) => {
    const own = known ? splits.filter((split) => split.feature === feature) : [];
    if (!known || own.length === 0) return;
    const bins = [...Array(known.length).keys(), MISSING_BIN];
    const sets = new Map<string, number>();
    for (const split of own) {
      const sides = bins.map((bin) => (setHolds(trees, split, bin) ? 0 : 1)).join('');
      if (!sets.has(sides)) sets.set(sides, width++);
      columnOfSet.set(split.threshold, sets.get(sides)!);
    }
    const sides = [...sets.keys()];
    const positions = new Map(Array.from<string | number>(known).map((category, bin) => [String(category), bin]));
    const rows = graph.reshape(positionsOf(graph, features.columns[feature], positions, known.length), [-1]);
    parts.push(
      graph.lookUp(
        graph.matrix(bins.length, sides.length, (bin, set) => Number(sides[set][bin])),
        rows,
      ),
    );
  });
  return {
    x: parts.length > 1 ? graph.sideBySide(parts) : features.x,
    columnOf: ({ feature, threshold }) => (categories[feature] ? columnOfSet.get(threshold)! : feature),
  };
}
