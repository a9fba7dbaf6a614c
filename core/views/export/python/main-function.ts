import { METRICS, type MetricName } from '../../../learn/evaluation/metrics/registry';
import { thresholdGoal } from '../../../learn/evaluation/threshold-goals';
import type { ModelSpec } from '../../../experiment/pipeline/pipeline';
import type { Run } from '../../../experiment/record/run';
import { needsGroups } from './step-parts';
import { define, dict, literal, text } from './syntax';

const TESTING = [
  'for metric, score in measure(model, features_of(test), test[TARGET]).items():',
  '    print(f"  test {metric}: {score:.4f}")',
];

/** A function that fits each model and prints its scores. */
export function experimentFunction(run: Run, models: readonly ModelSpec[]): string {
  const { record, pipeline } = run;
  const [leading] = record.metrics;
  const isWeighted = record.data.weight !== undefined;
  const hasTest = record.rows.test > 0;
  const thresholds = models.flatMap(({ name, threshold }) =>
    threshold === undefined ? [] : [[text(name), literal(threshold)] as const],
  );
  const eachModel = [
    'print(f"\\n{name}")',
    'model.fit(X, y)',
    ...(pipeline.cv ? validation(models, leading) : []),
    ...(thresholds.length ? ['if name in thresholds:', indent(thresholding(models, leading, isWeighted))] : []),
    ...(hasTest ? TESTING : []),
  ];
  return define('run_experiment()', [
    `train, ${hasTest ? 'test' : '_'} = split_rows()`,
    needsGroups(run) && `train = train.set_index(train[${text(pipeline.split.group!)}].rename(None), append=True)`,
    isWeighted && 'train = train.set_index(WEIGHT, append=True)',
    isWeighted && hasTest && 'test = test.set_index(WEIGHT, append=True)',
    'X, y = features_of(train), train[TARGET]',
    pipeline.cv && 'folds = make_folds(train)',
    thresholds.length > 0 && ['thresholds = ', dict(thresholds)],
    `print(f"{len(train)} training rows, ${hasTest ? '{len(test)}' : 0} test rows")`,
    record.target_transform && `print("Scores are on the ${record.target_transform} scale of the target.")`,
    `for name, model in build_models(${pipeline.cv ? 'folds' : ''}).items():`,
    indent(eachModel),
  ]);
}

function validation(models: readonly ModelSpec[], leading: MetricName): string[] {
  const searched = [
    'print(f"  best parameters: {model.best_params_}")',
    'mean = model.cv_results_["mean_test_score"][model.best_index_]',
    'model = model.best_estimator_',
  ];
  const plain = ['mean = cross_val_score(model, X, y, scoring=SCORING, cv=folds, n_jobs=-1).mean()'];
  const either = ['if hasattr(model, "best_params_"):', indent(searched), 'else:', indent(plain)];
  const searches = models.filter(({ search }) => search).length;
  return [
    ...(searches === 0 ? plain : searches === models.length ? searched : either),
    `print(f"  cv ${leading}: {${METRICS[leading].lowerIsBetter ? '-' : ''}mean:.4f}")`,
  ];
}

function thresholding(models: readonly ModelSpec[], leading: MetricName, isWeighted: boolean): string[] {
  const tuning = [
    'if threshold == "tune":',
    `    threshold = tune_threshold(model, X, y, folds, goal="${thresholdGoal(leading)}"${isWeighted ? ', weights=weights_of(y)' : ''})`,
  ];
  return [
    'threshold = thresholds[name]',
    ...(models.some(({ threshold }) => threshold === 'tune') ? tuning : []),
    'print(f"  threshold: {threshold}")',
    'model = with_threshold(FrozenEstimator(model), threshold).fit(X, y)',
  ];
}

export const MAIN_FUNCTION = define('main()', [
  `parser = argparse.ArgumentParser(description="Rebuilds an mlpipe experiment with scikit-learn.")
parser.add_argument("--dask", metavar="ADDRESS", help="search on the Dask cluster with this scheduler")
in_notebook = "__file__" not in globals() or "ipykernel" in sys.modules
arguments = parser.parse_args([] if in_notebook else None)
if not in_notebook:
    sys.stdout.reconfigure(errors="backslashreplace")
set_config(transform_output="pandas")
if arguments.dask:
    from dask.distributed import Client

    with Client(arguments.dask), joblib.parallel_config(backend="dask"):
        run_experiment()
else:
    run_experiment()`,
]);

function indent(lines: readonly string[]): string {
  return lines.join('\n').replace(/^/gm, '    ');
}
