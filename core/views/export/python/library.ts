import { HELPER_SOURCE } from './helpers';
import { STEPS } from '../../../learn/steps/registry';
import { MODELS } from '../../../learn/models/registry';

/** Python that a script may use. It gets a definition or an import only if its code names it. */
export interface PythonSupply {
  /** Top-level functions, classes and constants, with two blank lines between them and none such inside one. */
  readonly source?: string;
  /** For `from MODULE import …`: the names, with spaces between. */
  readonly from?: Readonly<Record<string, string>>;
  /** Modules for a plain `import MODULE`, by the name that code uses. */
  readonly modules?: Readonly<Record<string, string>>;
  /** What `pip install` must add when the script uses a name. */
  readonly packages?: Readonly<Record<string, string>>;
}

/** Each by the name that code uses. */
export const LIBRARY = {
  definitions: new Map<string, string>(),
  from: new Map<string, string>(),
  modules: new Map<string, string>(),
  packages: new Map<string, string>(),
};

/** Call it at the top level of the module that writes the code which needs it. */
export function supplyPython({ source = '', from = {}, modules = {}, packages = {} }: PythonSupply): void {
  for (const definition of source.trim().split('\n\n\n').filter(Boolean))
    claim(LIBRARY.definitions, /^(?:def |class )?(\w+)/m.exec(definition)![1], definition);
  for (const [module, names] of Object.entries(from))
    for (const name of names.split(' ')) claim(LIBRARY.from, name, module);
  for (const [name, module] of Object.entries(modules)) claim(LIBRARY.modules, name, module);
  for (const [name, needed] of Object.entries(packages)) LIBRARY.packages.set(name, needed);
}

/** A script has one namespace, in which a second meaning would silently replace the first. */
function claim(table: Map<string, string>, name: string, meaning: string): void {
  const isTaken = [LIBRARY.definitions, LIBRARY.from, LIBRARY.modules].some((other) => other.has(name));
  if (isTaken && table.get(name) !== meaning) throw new Error(`The Python name ${name} is supplied twice.`);
  table.set(name, meaning);
}

supplyPython({
  source: HELPER_SOURCE,
  modules: {
    argparse: 'argparse',
    gzip: 'gzip',
    io: 'io',
    re: 're',
    sys: 'sys',
    imblearn: 'imblearn.pipeline',
    joblib: 'joblib',
    np: 'numpy',
    pd: 'pandas',
  },
  packages: { imblearn: 'imbalanced-learn' },
  from: {
    pathlib: 'Path',
    scipy: 'stats',
    sklearn: 'config_context set_config',
    'sklearn.base': 'BaseEstimator ClassifierMixin OneToOneFeatureMixin RegressorMixin TransformerMixin clone',
    'sklearn.compose': 'ColumnTransformer make_column_selector',
    'sklearn.feature_selection': 'chi2 f_classif f_regression',
    'sklearn.frozen': 'FrozenEstimator',
    'sklearn.metrics':
      'accuracy_score average_precision_score balanced_accuracy_score f1_score log_loss make_scorer mean_absolute_error precision_score r2_score recall_score roc_auc_score root_mean_squared_error',
    'sklearn.model_selection':
      'FixedThresholdClassifier GridSearchCV GroupKFold GroupShuffleSplit KFold LeaveOneGroupOut LeaveOneOut RandomizedSearchCV RepeatedKFold RepeatedStratifiedKFold ShuffleSplit StratifiedGroupKFold StratifiedKFold StratifiedShuffleSplit TimeSeriesSplit cross_val_predict cross_val_score train_test_split',
    'sklearn.pipeline': 'Pipeline make_pipeline',
    'sklearn.preprocessing': 'FunctionTransformer',
    'sklearn.utils': 'resample',
  },
});

for (const { type, pythonModule } of [...STEPS, ...MODELS]) if (pythonModule) claim(LIBRARY.from, type, pythonModule);
