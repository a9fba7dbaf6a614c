import type { ParamProblem } from '../../../foundation/base/params';
import { quote, suggest } from '../../../foundation/base/text';
import { sum } from '../../../foundation/numeric/summary';
import { addScaled } from '../../../foundation/numeric/vectors';
import { writtenEstimator, type WrittenEstimator } from '../../models/common-params';
import { ESTIMATORS, findEstimator } from '../../models/estimators';
import { fitModel } from '../../models/fit';
import type { ModelDefinition } from '../../models/model';
import { type PackedTrees, readSplits, treeAt, treeCount } from '../../models/trees/packed-trees';
import type { StepContext } from '../context';
import { paramError } from '../errors';
import { toMatrix } from '../matrix';
import type { LabelledTable } from '../step';

export const estimatorParam = () =>
  writtenEstimator().describe(
    'The model that judges the columns, as { "type", "params" }: a linear model, a decision tree or a forest.',
  );

const canJudge = ({ traits, coefficients }: ModelDefinition) => traits.ranksByImpurity || coefficients !== undefined;

export function checkEstimator(
  { estimator }: { estimator: WrittenEstimator },
  classes?: readonly string[],
): ParamProblem | undefined {
  const { type, params = {} } = estimator;
  const problem = (message: string) => ({ param: 'estimator', message });
  const model = findEstimator(type);
  const task = classes && (classes.length ? 'classification' : 'regression');
  const suitable = ESTIMATORS.filter((other) => canJudge(other) && other.task === (task ?? model?.task ?? other.task));
  const names = suitable.map((other) => other.type);
  if (!model) return problem(`There is no model ${quote(type)}; ${suggest(type, names)}`);
  if (!suitable.includes(model)) {
    const why = canJudge(model) ? `is for ${model.task}` : 'does not say how much each column matters';
    return problem(`${type} ${why}; ${suggest('', names)}`);
  }
  if (params.criterion === 'absolute_error')
    return problem('Trees of medians do not say how much each column matters; use "squared_error".');
  const own = model.check?.(params, classes);
  return own && problem(own.message);
}

/** How much the model leans on each column: the norm of its coefficients, or its share of what the splits gained. */
export function importancesOf(
  written: WrittenEstimator,
  input: LabelledTable,
  order: number,
  context: StepContext,
): Float64Array {
  const { type, params = {} } = written;
  const model = findEstimator(type)!;
  const width = input.table.columns.length;
  const training = { x: toMatrix(input.table, model), y: input.y, classes: input.classes };
  const { state } = fitModel(model, params, training, context);
  if (model.traits.ranksByImpurity) return impurityShares(model.trees!(state).trees, width, String(params.criterion));
  const weights = model.coefficients!(state)?.weights;
  if (!weights)
    throw paramError('estimator', `${type} has coefficients only with a linear kernel; set its kernel to "linear".`);
  return new Float64Array(width).map(
    (_, j) => weights.reduce((total, row) => total + Math.abs(row[j]) ** order, 0) ** (1 / order),
  );
}

/** The mean decrease in impurity (Breiman, 2001). It follows from the means and weights of each split's two sides. */
function impurityShares(trees: PackedTrees, features: number, criterion: string): Float64Array {
  const isLogarithmic = ['entropy', 'log_loss', 'poisson'].includes(criterion);
  const gainOf = (side: number, whole: number) =>
    isLogarithmic ? side && side * Math.log(side / whole) : (side - whole) ** 2;
  const shares = new Float64Array(features);
  for (let index = 0; index < treeCount(trees); index++) {
    const tree = treeAt(trees, index);
    const splits = readSplits(tree);
    const gains = new Float64Array(features);
    const means: Float64Array[] = [];
    const meanOf = (child: number) =>
      child < 0 ? tree.leaves.subarray(~child * trees.width, (~child + 1) * trees.width) : means[child];
    for (let at = splits.length - 1; at >= 0; at--) {
      const [left, right] = [meanOf(splits[at].left), meanOf(splits[at].right)];
      const [toLeft, toRight] = tree.childWeights!.subarray(2 * at);
      means[at] = left.map((value, k) => (toLeft * value + toRight * right[k]) / (toLeft + toRight));
      means[at].forEach(
        (whole, k) =>
          (gains[splits[at].feature] += toLeft * gainOf(left[k], whole) + toRight * gainOf(right[k], whole)),
      );
    }
    if (sum(gains) > 0) addScaled(shares, 1 / sum(gains), gains);
  }
  const total = sum(shares) || 1;
  return shares.map((share) => share / total);
}
