import { HELPERS } from './helpers';
import { layOut } from './syntax';

const STANDARD_LIBRARY: Record<string, string> = {
  argparse: 'import argparse',
  io: 'import io',
  re: 'import re',
  sys: 'import sys',
  Path: 'from pathlib import Path',
};
const PACKAGES: Record<string, string> = {
  imblearn: 'import imblearn.pipeline',
  joblib: 'import joblib',
  np: 'import numpy as np',
  pd: 'import pandas as pd',
};

/** What each module offers; a name that ends in … stands for its classifier and its regressor. */
const NAMES: Record<string, string> = {
  'imblearn.over_sampling': 'SMOTE RandomOverSampler',
  'imblearn.under_sampling': 'RandomUnderSampler',
  scipy: 'stats',
  sklearn: 'set_config',
  'sklearn.base': 'BaseEstimator OneToOneFeatureMixin TransformerMixin clone',
  'sklearn.calibration': 'CalibratedClassifierCV',
  'sklearn.compose': 'ColumnTransformer make_column_selector',
  'sklearn.discriminant_analysis': 'LinearDiscriminantAnalysis QuadraticDiscriminantAnalysis',
  'sklearn.dummy': 'Dummy…',
  'sklearn.ensemble': 'Bagging… GradientBoosting… HistGradientBoosting… RandomForest…',
  'sklearn.feature_selection': 'VarianceThreshold',
  'sklearn.frozen': 'FrozenEstimator',
  'sklearn.impute': 'SimpleImputer',
  'sklearn.linear_model': 'ElasticNet Lasso LinearRegression LogisticRegression LogisticRegressionCV Ridge',
  'sklearn.metrics':
    'accuracy_score average_precision_score balanced_accuracy_score f1_score log_loss make_scorer mean_absolute_error precision_score r2_score recall_score roc_auc_score root_mean_squared_error',
  'sklearn.model_selection':
    'FixedThresholdClassifier GridSearchCV GroupKFold GroupShuffleSplit KFold RandomizedSearchCV RepeatedKFold RepeatedStratifiedKFold StratifiedGroupKFold StratifiedKFold TimeSeriesSplit cross_val_score train_test_split',
  'sklearn.naive_bayes': 'GaussianNB',
  'sklearn.neighbors': 'KNeighbors…',
  'sklearn.neural_network': 'MLP…',
  'sklearn.pipeline': 'Pipeline',
  'sklearn.preprocessing':
    'FunctionTransformer MaxAbsScaler MinMaxScaler OneHotEncoder OrdinalEncoder PowerTransformer RobustScaler StandardScaler',
  'sklearn.svm': 'SVC SVR LinearSVC',
  'sklearn.tree': 'DecisionTree…',
  'sklearn.utils': 'resample',
};

const STRINGS_AND_COMMENTS = /"""[^]*?"""|"(?:[^"\\\n]|\\.)*"|#.*/g;

/** The names that code uses, leaving out attributes, strings and comments. */
function namesIn(code: string): string[] {
  return code.replace(STRINGS_AND_COMMENTS, '').match(/(?<![.\w])[A-Za-z_]\w*/g) ?? [];
}

function offeredBy(module: string): string[] {
  return NAMES[module]
    .split(' ')
    .flatMap((name) => (name.endsWith('…') ? ['Classifier', 'Regressor'].map((end) => name.replace('…', end)) : name));
}

/** Joins the parts of a script, with the imports and helpers that they use, and no others. */
export function assemble(
  docstring: (used: ReadonlySet<string>) => string,
  constants: string,
  functions: readonly string[],
): string {
  const used = new Set([constants, ...functions].flatMap(namesIn));
  // A set's iterator also visits what is added on the way, so helpers bring in their own.
  for (const name of used) for (const needed of namesIn(HELPERS.get(name) ?? '')) used.add(needed);

  const statements = (table: Record<string, string>) =>
    Object.entries(table).flatMap(([name, statement]) => (used.has(name) ? statement : []));
  const fromModules = Object.keys(NAMES).flatMap((module) => {
    const names = offeredBy(module).filter((name) => used.has(name));
    const wrapped = layOut(`from ${module} import `, { brackets: '()', items: names.map((value) => ({ value })) });
    return names.length === 0 ? [] : wrapped.includes('\n') ? wrapped : wrapped.replace(/[()]/g, '');
  });
  const head = [
    docstring(used),
    statements(STANDARD_LIBRARY).join('\n'),
    [...statements(PACKAGES), ...fromModules].join('\n'),
    constants,
  ];
  const helpers = [...HELPERS].flatMap(([name, source]) => (used.has(name) ? source : []));
  return `${[head.join('\n\n'), ...functions, ...helpers, 'if __name__ == "__main__":\n    main()'].join('\n\n\n')}\n`;
}
