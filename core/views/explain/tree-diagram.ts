// The top of a decision tree, with its questions put in the table's own columns and units.
import type { InputColumn } from '../../experiment/record/run';
import { formatNumber } from '../../foundation/base/numbers';
import { TRANSFORMS } from '../../foundation/base/target-transforms';
import { joinWords } from '../../foundation/base/text';
import type { Threads } from '../../foundation/threads/job';
import { defineRoutine } from '../../foundation/threads/routine';
import { modelOfType } from '../../learn/models/registry';
import { readSplits, treeAt, treeCount, type TreeSplit } from '../../learn/models/trees/packed-trees';
import { applySteps } from '../../learn/steps/chain';
import { stepContext } from '../../learn/steps/context';
import { RowError } from '../../learn/steps/errors';
import { toMatrix } from '../../learn/steps/matrix';
import { takeRows } from '../../table/table';
import { columnOfCells, type Cell } from './made-up-rows';
import { originsOf } from './origins';
import { keysOf } from './tree-keys';
import type { Subject } from './subject';
import { describeCell } from './trend';
import { treesIn } from '../../learn/models/fitted-model';

export interface TreeNode {
  /** Names a split within its tree. Absent for a leaf. */
  readonly split?: number;
  readonly question?: string;
  /** Where the answer is yes, and where it is no. Absent below the levels that were asked for. */
  readonly children?: readonly [yes: TreeNode, no: TreeNode];
  /** Its share of the training rows, as the fit weighed them. A run of the first release lacks it. */
  readonly share?: number;
  /** Each class's share, or the one value in the target's unit. In a run of the first release, only leaves have it. */
  readonly value?: readonly number[];
}

/** Eight leaves fit side by side in a panel. */
const LEVELS = 3;
/** Each round of the search for a cut narrows it this many times, so five leave a billionth of the column's range. */
const STEPS_OF_A_ROUND = 64;
const NAMED_CATEGORIES = 3;

export function isOneTree({ trained }: Pick<Subject, 'trained'>): boolean {
  const ensemble = treesIn(trained.model);
  return ensemble?.isAveraged === true && treeCount(ensemble.trees) === 1;
}

type Order = { readonly from: number; readonly inputs: readonly InputColumn[] };

export const TREE_DIAGRAM = defineRoutine(
  'explain.tree',
  async (subject: Subject, { from, inputs }: Order, threads) => {
    const { trained, transform, classes } = subject;
    const { trees } = treesIn(trained.model)!;
    const tree = treeAt(trees, 0);
    const splits = readSplits(tree);
    const { childWeights: weights, leaves } = tree;
    const { width } = trees;

    // Children come after their parents, so one pass from the end averages every split's leaves.
    const means = new Float64Array(splits.length * width);
    const valueAt = (node: number): Float64Array =>
      node < 0 ? leaves.subarray(~node * width, (~node + 1) * width) : means.subarray(node * width, (node + 1) * width);
    const weightOf = (split: number): number => weights![2 * split] + weights![2 * split + 1];
    for (let split = weights ? splits.length - 1 : -1; split >= 0; split--) {
      const [left, right] = [valueAt(splits[split].left), valueAt(splits[split].right)];
      const leftShare = weights![2 * split] / weightOf(split);
      left.forEach((value, k) => (means[split * width + k] = leftShare * value + (1 - leftShare) * right[k]));
    }
    const shown = (value: Float64Array): number[] =>
      classes
        ? Array.from({ length: classes }, (_, k) => value[trained.model.classMap.present.indexOf(k)] ?? 0)
        : [transform ? TRANSFORMS[transform].inverse(value[0]) : value[0]];

    const draw = async (node: number, weight: number | undefined, level: number): Promise<TreeNode> => {
      const share = splits.length === 0 ? 1 : weight === undefined ? undefined : weight / weightOf(0);
      const own = { share, value: node < 0 || weights ? shown(valueAt(node)) : undefined };
      if (node < 0) return own;
      if (level === LEVELS) return { ...own, split: node };
      const { question, yesIsLeft } = await questionOf(subject, inputs, splits[node], threads);
      const left = await draw(splits[node].left, weights?.[2 * node], level + 1);
      const right = await draw(splits[node].right, weights?.[2 * node + 1], level + 1);
      return { ...own, split: node, question, children: yesIsLeft ? [left, right] : [right, left] };
    };
    const root = splits.length === 0 ? -1 : from < splits.length ? from : 0;
    return draw(root, weights && root >= 0 ? weightOf(root) : undefined, 0);
  },
);

/** Finds what a split on a feature asks of the column behind it, by sending that column's values through the steps. */
async function questionOf(subject: Subject, inputs: readonly InputColumn[], split: TreeSplit, threads: Threads) {
  const { trained, sample } = subject;
  const { feature, threshold, missingGoesLeft } = split;
  const plain = { question: `${trained.features[feature]} ≤ ${formatNumber(threshold)}`, yesIsLeft: true };
  const origins = originsOf(
    trained,
    inputs.map(({ name }) => name),
  )[feature];
  if (origins.length !== 1) return plain;
  const input = inputs[origins[0]];
  const { name, type, levels, min, max } = input;

  const sidesOf = async (cells: readonly Cell[]): Promise<boolean[]> => {
    const { rows, columns } = takeRows(sample.background, new Int32Array(cells.length));
    const table = { rows, columns: columns.with(origins[0], columnOfCells(input, cells)) };
    const x = toMatrix(
      await applySteps(trained.steps, table, stepContext(subject, threads)),
      modelOfType(trained.model.type),
    );
    const keys = keysOf(treesIn(trained.model)!, x)[feature];
    return Array.from(keys, (key) => (Number.isNaN(key) ? missingGoesLeft : key <= threshold));
  };
  const missing = async () => ({ question: `${name} is missing`, yesIsLeft: (await sidesOf([null]))[0] });
  try {
    if (levels) {
      const sides = await sidesOf(levels);
      const [left, right] = [true, false].map((side) => levels.filter((_, at) => sides[at] === side));
      const fewer = left.length < right.length ? left : right;
      if (fewer.length === 0) return await missing();
      const more = fewer.length - NAMED_CATEGORIES;
      const labels = more > 1 ? [...fewer.slice(0, NAMED_CATEGORIES), `${more} others`] : fewer;
      return { question: `${name} is ${joinWords(labels, 'or')}`, yesIsLeft: fewer === left };
    }
    if (min === undefined || max === undefined || (type === 'date' && trained.features[feature] !== name)) return plain;
    let [low, high, yesIsLeft] = [min, max, true];
    for (let round = 0; round < 5; round++) {
      const values = Array.from(
        { length: STEPS_OF_A_ROUND + 1 },
        (_, step) => low + ((high - low) * step) / STEPS_OF_A_ROUND,
      );
      const sides = await sidesOf(values);
      const turns = [...sides.keys()].filter((step) => step > 0 && sides[step] !== sides[step - 1]);
      if (turns.length === 0 && round === 0) return await missing();
      if (turns.length !== 1) return plain;
      [low, high, yesIsLeft] = [values[turns[0] - 1], values[turns[0]], sides[0]];
    }
    return { question: `${name} ≤ ${describeCell(low, type)}`, yesIsLeft };
  } catch (error) {
    if (error instanceof RowError) return plain;
    throw error;
  }
}
