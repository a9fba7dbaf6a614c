"""Classic and histogram gradient boosting. Both set aside and subsample the same rows as scikit-learn for a seed."""

import warnings

from tree_cases import drawn, settled, typed

from harness import exact, shared_datasets

warnings.filterwarnings("ignore", ".*`criterion` is deprecated", FutureWarning)

MAIN = ["binary", "multiclass", "regression"]
SHORT = {"n_estimators": 12, "min_samples_leaf": 10}
CLASSIC = [
    {},
    {"learning_rate": 0.4},
    {"max_depth": 1},
    {"max_depth": None, "max_leaf_nodes": 5},
    {"subsample": 0.6},
    {"subsample": 0.8, "random_state": 7},
    {"min_samples_split": 0.4},
    {"min_samples_leaf": 0.1},
    {"min_weight_fraction_leaf": 0.13},
    {"min_impurity_decrease": 0.004},
    {"ccp_alpha": 0.004},
    {"criterion": "friedman_mse"},
    {"init": "zero"},
    {"n_estimators": 80, "max_depth": 2, "learning_rate": 0.5, "n_iter_no_change": 3},
    {"n_estimators": 80, "max_depth": 1, "n_iter_no_change": 2, "tol": 0.02, "validation_fraction": 0.3},
]
CLASSIC_LOSSES = [
    ("binary", {"loss": "exponential"}),
    ("regression", {"loss": "absolute_error", "max_depth": 1}),
    ("regression", {"loss": "absolute_error"}),
    ("regression", {"loss": "huber"}),
    ("regression", {"loss": "huber", "alpha": 0.6, "subsample": 0.7}),
    ("regression", {"loss": "huber", "n_estimators": 80, "learning_rate": 0.5, "n_iter_no_change": 3}),
    ("regression", {"loss": "quantile", "alpha": 0.3, "max_depth": 1}),
    ("regression", {"loss": "quantile"}),
]

STOPPING = {"early_stopping": True, "learning_rate": 0.3}
HISTOGRAM = [
    {},
    {"learning_rate": 0.3, "max_iter": 15},
    {"max_leaf_nodes": 4},
    {"max_leaf_nodes": None, "min_samples_leaf": 12, "max_iter": 20},
    {"max_depth": 2},
    {"l2_regularization": 5},
    {"max_bins": 16},
    {"early_stopping": False, "max_iter": 10},
    STOPPING,
    {**STOPPING, "validation_fraction": 0.3, "n_iter_no_change": 3, "random_state": 5},
    {**STOPPING, "validation_fraction": 50, "tol": 0.02},
    {**STOPPING, "validation_fraction": None, "tol": 0.1, "n_iter_no_change": 4},
    {**STOPPING, "scoring": None},
]
HISTOGRAM_OTHERS = [
    ("imbalanced", {"class_weight": "balanced"}),
    ("multiclass", {"class_weight": "balanced", "max_bins": 20, **STOPPING}),
    ("binary", {**STOPPING, "scoring": "roc_auc"}),
    ("multiclass", {**STOPPING, "scoring": "neg_log_loss"}),
    ("regression", {**STOPPING, "scoring": "neg_mean_squared_error", "tol": 0.05}),
    ("regression", {"loss": "absolute_error"}),
    ("regression", {"loss": "quantile", "quantile": 0.8}),
    ("regression", {"loss": "quantile", "quantile": 0.25, **STOPPING}),
    ("regression", {"max_leaf_nodes": None, "min_samples_leaf": 1, "max_iter": 2}),
    ("missing", {"max_bins": 8, **STOPPING}),
    ("wide", {}),
    ("wide_regression", {"min_samples_leaf": 4, "max_iter": 5}),
    *((kind + task, {}) for kind in ("missing", "collinear", "unscaled") for task in ("", "_multiclass", "_regression")),
]


def histogram(dataset, params):
    reference = {"random_state": params.get("random_state", 0)}
    if isinstance(params.get("class_weight"), dict):
        # scikit-learn weighs the classes after it has numbered them.
        classes = shared_datasets()[dataset]["classes"]
        reference["class_weight"] = {classes.index(label): w for label, w in params["class_weight"].items()}
    rounds = lambda model: {"rounds": model.n_iter_}
    return exact(typed("HistGradientBoosting", dataset), dataset, params, reference=reference, extra=rounds)


CASES = [
    *(drawn("GradientBoosting", dataset, {}, seeds=12) for dataset in MAIN),
    *(settled("GradientBoosting", dataset, {**SHORT, **params}) for dataset in MAIN for params in CLASSIC),
    *(settled("GradientBoosting", dataset, {**SHORT, **params}) for dataset, params in CLASSIC_LOSSES),
    *(settled("GradientBoosting", "collinear" + task, SHORT) for task in ("", "_multiclass", "_regression")),
    *(drawn("GradientBoosting", dataset, {**SHORT, "max_features": "sqrt"}) for dataset in MAIN),
    *(histogram(dataset, params) for dataset in MAIN for params in HISTOGRAM),
    *(histogram(dataset, params) for dataset, params in HISTOGRAM_OTHERS),
    histogram("binary", {"class_weight": {"no": 0.5, "yes": 3}, "max_bins": 32}),
    *(drawn("HistGradientBoosting", dataset, {"max_iter": 15, "max_features": 0.4}) for dataset in MAIN),
]
