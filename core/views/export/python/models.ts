import type { Params } from '../../../foundation/base/params';
import { modelOfType } from '../../../learn/models/registry';
import { type CellValue, levelNamed } from '../../../learn/models/cell-value';
import { type Changes, keywordsOf } from './arguments';
import { byLabel, type Labels } from './labels';
import { type Argument, type Call, float, literal, text } from './syntax';
import type { TrainedModel } from '../../../experiment/record/run';
import { supplyPython } from './library';
import { treesIn } from '../../../learn/models/fitted-model';

supplyPython({
  from: { 'sklearn.compose': 'TransformedTargetRegressor' },
  source: `class WithProbabilities(CalibratedClassifierCV):
    """As SVC(probability=True): the probabilities are calibrated, but the class is the SVC's own."""

    def predict(self, X):
        return self.calibrated_classifiers_[0].estimator.predict(X)`,
});

export interface TargetLabels {
  readonly classes: readonly string[];
  readonly labels: Labels;
}

/** What the trees of bagging and AdaBoost take. The other parameters are the ensemble's own. */
const TREE_PARAMS = /^(criterion|class_weight|max_depth|max_leaf_nodes|ccp_alpha|min_\w+)$/;

const OF_TREES = /^(Bagging|AdaBoost)/;

// mlpipe solves convex problems to the optimum, which scikit-learn's default tolerances stop well short of.
const DESCENT = { tol: '1e-10', max_iter: '100_000' };

/** The scikit-learn estimator for a model with these parameters. */
export function estimatorOf(type: string, params: Params, outcome: TargetLabels, trained?: TrainedModel): Call {
  const args = keywordsOf(modelOfType(type), params, changesFor(type, params, outcome), {
    ...statedFor(type, params, outcome),
    ...statedCategories(type, params, trained),
  });
  if (OF_TREES.test(type)) {
    const forTree = ({ keyword }: Argument) => TREE_PARAMS.test(keyword!);
    const tree = { callee: type.replace(OF_TREES, 'DecisionTree'), args: args.filter(forTree) };
    return { callee: type, args: [{ value: tree, route: 'estimator' }, ...args.filter((arg) => !forTree(arg))] };
  }
  if (params.scale_target) {
    const scaled = [
      { value: { callee: type, args }, route: 'regressor' },
      { keyword: 'transformer', value: 'StandardScaler()' },
    ];
    return { callee: 'TransformedTargetRegressor', args: scaled };
  }
  if (type !== 'SVC' || !params.probability) return { callee: type, args };
  const calibrated = [
    { value: { callee: type, args }, route: 'estimator' },
    { keyword: 'ensemble', value: 'False' },
  ];
  return { callee: 'WithProbabilities', args: calibrated };
}

/** By name, since pandas holds our categories as text and the steps may leave the columns in another order. */
function statedCategories(type: string, { categorical_features: choice }: Params, trained?: TrainedModel): Changes {
  if (!trained || !modelOfType(type).traits.categories) return {};
  const categories = treesIn(trained.model)?.categories;
  const names = trained.features.filter((_, at) => {
    if (!Array.isArray(choice)) return choice !== null && categories?.[at];
    return choice[at] === true || choice.includes(at) || choice.includes(trained.features[at]);
  });
  return { categorical_features: names.length ? literal(names) : null };
}

function changesFor(type: string, params: Params, { classes, labels }: TargetLabels): Changes {
  const { class_weight, criterion, constant, max_features, max_samples, min_samples_split } = params;
  const isBagging = type.startsWith('Bagging');
  // Bagging shows its trees the positions of the classes, and each tree weighs only its own sample.
  const baggedWeights = () =>
    class_weight === 'balanced_subsample'
      ? '"balanced"'
      : byLabel(class_weight, { ...labels, of: (label) => String(classes.indexOf(label)) });
  const wantsShare = type.startsWith('Hist') || (isBagging && max_features === null);
  return {
    class_weight: isBagging ? baggedWeights() : byLabel(class_weight, labels),
    criterion: type.startsWith('GradientBoosting')
      ? null
      : criterion === 'friedman_mse'
        ? '"squared_error"'
        : undefined,
    constant: classes.length && constant != null ? labels.of(levelNamed(constant as CellValue, classes)) : undefined,
    max_features: wantsShare ? float(Number(max_features ?? 1)) : undefined,
    max_samples: max_samples === 1 ? '1.0' : undefined,
    min_samples_split: min_samples_split === 1 ? '1.0' : undefined,
    penalty: type.startsWith('Logistic') ? null : undefined,
    probability: null,
    extra_trees: null,
    scale_target: null,
    alphas: spacingOf(params.alphas),
    estimator: null,
  };
}

function spacingOf(alphas: unknown): string | undefined {
  const { logspace } = (alphas ?? {}) as { logspace?: readonly number[] };
  return logspace && `np.logspace(${logspace.join(', ')})`;
}

function statedFor(type: string, params: Params, { classes }: TargetLabels): Changes {
  const { penalty } = params;
  const fixedRatio = penalty === 'l1' ? 1 : penalty === 'l2' || penalty === null ? 0 : undefined;
  switch (type) {
    case 'LinearRegression':
      return { tol: literal(params.tol ?? 1e-10) };
    case 'Ridge':
    case 'RidgeClassifier':
      return params.positive ? DESCENT : {};
    case 'Lasso':
    case 'ElasticNet':
    case 'LassoCV':
    case 'ElasticNetCV':
    case 'HuberRegressor':
      return DESCENT;
    case 'PoissonRegressor':
      return { solver: text('newton-cholesky'), tol: '1e-10', max_iter: '1000' };
    case 'AdaBoostClassifier':
    case 'AdaBoostRegressor':
      // A tree on its own has no limit.
      return { max_depth: literal(params.max_depth) };
    case 'LinearSVR':
    case 'LinearSVC':
      return { ...DESCENT, random_state: '0' };
    case 'QuadraticDiscriminantAnalysis':
      // Its tolerance only decides when to refuse a covariance, which mlpipe never does.
      return { tol: '0' };
    case 'LogisticRegression': {
      const ratio = fixedRatio ?? Number(params.l1_ratio ?? 0);
      const C = penalty === null ? 'np.inf' : literal(params.C);
      return { C, l1_ratio: literal(ratio), ...logisticSolver(params, [ratio], classes.length) };
    }
    case 'LogisticRegressionCV': {
      const ratios = fixedRatio === undefined ? ((params.l1_ratios as number[] | null) ?? [0]) : [fixedRatio];
      const scoring = params.scoring === 'log_loss' ? 'neg_log_loss' : (params.scoring ?? 'accuracy');
      const settings = { l1_ratios: literal(ratios), scoring: literal(scoring), use_legacy_attributes: 'False' };
      return { ...settings, ...logisticSolver(params, ratios, classes.length) };
    }
    default:
      return {};
  }
}

/** liblinear is far quicker than saga, and copes with unscaled columns; a large scaling frees the intercept from its penalty. */
function logisticSolver(params: Params, ratios: readonly number[], classes: number): Changes {
  const settings = (solver: string, tol: string, max_iter: string, intercept_scaling = '1') => ({
    solver: text(solver),
    tol,
    max_iter,
    intercept_scaling,
    random_state: '0',
  });
  const isPure = params.penalty !== null && ratios.every((ratio) => ratio === 0 || ratio === 1);
  if (params.solver === 'liblinear' && classes === 2 && isPure)
    return settings('liblinear', '1e-10', '1000', String(Number(params.intercept_scaling ?? 1)));
  if (ratios.every((ratio) => ratio === 0)) return settings('newton-cg', '1e-10', '1000');
  if (classes === 2 && ratios.every((ratio) => ratio === 1)) return settings('liblinear', '1e-10', '1000', '1e4');
  return settings('saga', '1e-8', '20_000');
}
