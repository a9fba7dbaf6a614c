"""Every model that scikit-learn fits with `sample_weight`."""

import warnings

from harness import exact, in_distribution

warnings.simplefilter("ignore")

TIGHT = {"tol": 1e-13, "max_iter": 2_000_000}
NEWTON = {"tol": 1e-13, "solver": "newton-cholesky"}
CLASSES = ["binary", "multiclass"]
BALANCED = [{}, {"class_weight": "balanced"}]
SHALLOW = {"max_depth": 3, "min_samples_leaf": 12}
ROUNDS = {"n_estimators": 10, **SHALLOW}
BINNED = {"max_iter": 10, "max_leaf_nodes": 6}
NETWORK = {"hidden_layer_sizes": [9], "max_iter": 30, "batch_size": 40, "alpha": 0.5}
SEED = {"random_state": 0}


def cases(model_type, datasets, settings, **options):
    return [exact(model_type, dataset, params, weighted=True, **options) for dataset in datasets for params in settings]


def both(stem, settings, **options):
    return cases(f"{stem}Classifier", CLASSES, settings, **options) + cases(f"{stem}Regressor", ["regression"], settings, **options)


CASES = [
    *cases("DummyClassifier", ["multiclass"], [{}]),
    *cases("DummyRegressor", ["regression"], [{}, {"strategy": "median"}, {"strategy": "quantile", "quantile": 0.2}]),
    *cases("LinearRegression", ["regression", "collinear_regression", "wide_regression"], [{}, {"fit_intercept": False}]),
    *cases("Ridge", ["regression", "collinear_regression", "wide_regression"], [{"alpha": 5}]),
    *cases("Lasso", ["regression"], [{"alpha": 0.2}, {"alpha": 0.2, "positive": True}], reference=TIGHT),
    *cases("ElasticNet", ["regression"], [{"alpha": 0.2}], reference=TIGHT),
    *cases("LogisticRegression", CLASSES, BALANCED, reference=NEWTON),
    *cases("LogisticRegressionCV", CLASSES, [{"Cs": 5, "scoring": name} for name in ("accuracy", "neg_log_loss")], reference=NEWTON),
    *cases("LinearSVC", CLASSES, BALANCED, reference=TIGHT),
    *cases("GaussianNB", CLASSES, [{}]),
    *cases("SVC", CLASSES, [{"tol": 1e-9, **params} for params in BALANCED], tolerance=1e-5),
    *cases("SVR", ["regression"], [{"tol": 1e-9}], tolerance=1e-5),
    *cases("DecisionTreeClassifier", [*CLASSES, "missing", "collinear"], [SHALLOW, {**SHALLOW, "criterion": "entropy", "class_weight": "balanced"}], reference=SEED),
    *cases("DecisionTreeRegressor", ["regression"], [SHALLOW, {**SHALLOW, "criterion": "absolute_error"}, {"max_depth": 3, "min_weight_fraction_leaf": 0.11}, {"min_samples_leaf": 12, "ccp_alpha": 0.15}], reference=SEED),
    *both("RandomForest", [{**ROUNDS, "max_features": None}, {**ROUNDS, "max_features": None, "bootstrap": False}], reference=SEED),
    # Deeper nodes have splits of equal gain, between which chance decides.
    *cases("RandomForestClassifier", ["binary"], [{**ROUNDS, "max_depth": 1, "max_features": None, "class_weight": name} for name in ("balanced", "balanced_subsample")], reference=SEED),
    in_distribution("BaggingClassifier", "binary", weighted=True),
    in_distribution("BaggingRegressor", "regression", {"max_samples": 0.4}, weighted=True),
    in_distribution("BaggingRegressor", "regression", {"max_samples": 0.3, "bootstrap": False}, weighted=True),
    *both("GradientBoosting", [ROUNDS, {**ROUNDS, "n_estimators": 60, "learning_rate": 0.5, "max_depth": 2, "n_iter_no_change": 2}], reference=SEED),
    *cases("GradientBoostingRegressor", ["regression"], [{**ROUNDS, "loss": name, "max_depth": 1} for name in ("absolute_error", "huber", "quantile")], reference=SEED),
    *both("HistGradientBoosting", [BINNED, {**BINNED, "max_bins": 16}, {**BINNED, "max_iter": 80, "learning_rate": 0.5, "early_stopping": True, "n_iter_no_change": 3}], reference=SEED),
    *cases("HistGradientBoostingClassifier", ["binary"], [{**BINNED, "class_weight": "balanced"}], reference=SEED),
    *cases("HistGradientBoostingRegressor", ["regression"], [{**BINNED, "loss": "absolute_error", "max_depth": 1}], reference=SEED),
    *both("MLP", [NETWORK, {**NETWORK, "early_stopping": True}], reference=SEED),
]
