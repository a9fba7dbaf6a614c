import type { Params } from '../../../foundation/base/params';
import { quote, quoteList } from '../../../foundation/base/text';
import { modelOfType } from '../../../learn/models/registry';
import { shapeOf } from '../params';
import { taskInName } from './model-names';
import { byEachName, lookUp, NoReplacement, type Restating, textOrEmpty } from './respelling';

// XGBoost, LightGBM and CatBoost as histogram boosting, which is the same method.

/** Each library's own defaults, where they are not ours. None of them stops early unless told to. */
const LIBRARIES = [
  {
    name: 'XGBoost',
    pattern: /^xg(b|boost)_?(classifier|regressor)?$/i,
    defaults: { learning_rate: 0.3, max_depth: 6, max_leaf_nodes: null, min_samples_leaf: 1, l2_regularization: 1 },
  },
  { name: 'LightGBM', pattern: /^(lgbm?|lightgbm)_?(classifier|regressor)?$/i, defaults: {} },
  {
    name: 'CatBoost',
    pattern: /^catboost_?(classifier|regressor)?$/i,
    defaults: {
      learning_rate: 0.03,
      max_iter: 1000,
      max_depth: 6,
      max_leaf_nodes: null,
      min_samples_leaf: 1,
      l2_regularization: 3,
    },
  },
];

/** The libraries agree on these names wherever two of them have one. */
export const BOOSTER_PARAMS = byEachName({
  'n_estimators iterations num_iterations num_boost_round num_round num_trees': 'max_iter',
  'eta shrinkage_rate': 'learning_rate',
  depth: 'max_depth',
  'num_leaves max_leaves': 'max_leaf_nodes',
  'min_child_samples min_data_in_leaf': 'min_samples_leaf',
  'reg_lambda lambda lambda_l2 l2_leaf_reg': 'l2_regularization',
  'colsample_bytree colsample_bylevel colsample_bynode feature_fraction rsm': 'max_features',
  'max_bin border_count': 'max_bins',
  'early_stopping_rounds early_stopping_round od_wait': 'n_iter_no_change',
  'cat_features categorical_feature': 'categorical_features',
  'seed random_seed': 'random_state',
  'objective loss_function': 'loss',
  'is_unbalance auto_class_weights': 'class_weight',
});

const LOSSES = byEachName({
  'reg:squarederror reg:linear regression l2 mse rmse': 'squared_error',
  'reg:absoluteerror regression_l1 l1 mae': 'absolute_error',
  'count:poisson poisson': 'poisson',
  'reg:gamma gamma': 'gamma',
  'reg:quantileerror quantile': 'quantile',
  'binary:logistic multi:softprob multi:softmax binary multiclass logloss crossentropy': 'log_loss',
});

/** They change how it runs or what it logs, and not what it learns. */
const IDLE =
  /^(n_jobs|nthread|num_threads|thread_count|verbos\w+|silent|logging_level|device|task_type|tree_method|use_label_encoder|enable_categorical|eval_metric|metric|num_class|importance_type)$/;

export const libraryOf = (type: string) => LIBRARIES.find(({ pattern }) => pattern.test(type));

/** A value under one of their names, as our parameter takes it. Undefined if it cannot. */
export function boosterValue(param: string, value: unknown): unknown {
  if (param === 'loss') return lookUp(LOSSES, textOrEmpty(value).toLowerCase());
  if (param === 'class_weight' && typeof value !== 'object') return value && value !== 'None' ? 'balanced' : null;
  if (typeof value !== 'number') return value;
  if (param === 'max_bins') return Math.min(value, 255);
  return (param === 'max_depth' || param === 'max_leaf_nodes') && value <= 0 ? null : value;
}

export interface Booster {
  readonly type: string;
  readonly params: Params;
  /** Maps the keys and values of a grid or a space. */
  readonly restateSpace: (space: Params) => Params;
}

export function restateBooster(written: string, given: Params, { task: known, taskOfData, notes }: Restating): Booster {
  const library = libraryOf(written)!;
  const task = known ?? taskInName(written) ?? taskOfData;
  if (!task) {
    throw new NoReplacement(
      `${library.name}’s method is histogram boosting here; write "HistGradientBoostingClassifier" for classes, or "HistGradientBoostingRegressor" for a number.`,
    );
  }
  const type = `HistGradientBoosting${task === 'regression' ? 'Regressor' : 'Classifier'}`;
  const shape = shapeOf(modelOfType(type));
  const isQuantile = boosterValue('loss', given.objective ?? given.loss_function) === 'quantile';

  const restate = (params: Params, convert: (param: string, value: unknown) => unknown): Params => {
    const lost: string[] = [];
    const entries = Object.entries(params).flatMap(([key, value]) => {
      if (IDLE.test(key)) return [];
      if (key.includes('.')) return [[key, value]];
      const param = isQuantile && /^(quantile_)?alpha$/.test(key) ? 'quantile' : (lookUp(BOOSTER_PARAMS, key) ?? key);
      const converted = Object.hasOwn(shape, param) ? convert(param, value) : undefined;
      if (converted === undefined) lost.push(key);
      else if (/bytree|bylevel|feature_fraction|rsm/.test(key))
        notes.push(`${quote(key)} becomes "max_features", which draws for each split.`);
      return converted === undefined ? [] : [[param, converted]];
    });
    if (lost.length)
      notes.push(`Histogram boosting has nothing like ${quoteList(lost, 12)}, which the fix leaves out.`);
    if (lost.includes('scale_pos_weight')) notes.push('To weigh the classes, use "class_weight".');
    return Object.fromEntries(entries) as Params;
  };

  notes.push('Its scores will be close, not equal.');
  const params = restate(given, boosterValue);
  return {
    type,
    params: { ...library.defaults, ...params, early_stopping: typeof params.n_iter_no_change === 'number' },
    restateSpace: (space) =>
      restate(space, (param, values) => {
        if (!Array.isArray(values)) return values;
        const converted = values.map((value) => boosterValue(param, value));
        return converted.includes(undefined) ? undefined : converted;
      }),
  };
}
