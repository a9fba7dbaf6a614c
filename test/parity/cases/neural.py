"""Batched training draws its random numbers as scikit-learn does, so those cases match row for row."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from harness import exact, in_distribution

warnings.filterwarnings("ignore", category=ConvergenceWarning)

SMALL = {"hidden_layer_sizes": [9], "max_iter": 40}
SGD = {**SMALL, "solver": "sgd", "learning_rate_init": 0.02}
QUICK = {"hidden_layer_sizes": [9], "learning_rate_init": 0.03}
SETTINGS = [
    {},
    {"hidden_layer_sizes": [64, 7, 5], "max_iter": 30},
    {"hidden_layer_sizes": 3, "random_state": 7},
    {"hidden_layer_sizes": []},
    *({"hidden_layer_sizes": [9, 6], "max_iter": 40, "activation": name} for name in ("identity", "logistic", "tanh")),
    {**SMALL, "alpha": 5},
    {**SMALL, "batch_size": 17},
    {**SMALL, "shuffle": False},
    {**SMALL, "beta_1": 0.5, "beta_2": 0.9, "epsilon": 0.01},
    {**QUICK, "tol": 0.01, "n_iter_no_change": 3},
    {**QUICK, "early_stopping": True},
    {**QUICK, "early_stopping": True, "validation_fraction": 0.3},
    SGD,
    {**SGD, "momentum": 0.5, "nesterovs_momentum": False},
    {**SGD, "learning_rate": "invscaling", "power_t": 0.2},
    {**SGD, "learning_rate": "adaptive", "tol": 0.01, "n_iter_no_change": 2, "max_iter": 200},
]
LBFGS = [
    {"solver": "lbfgs", "hidden_layer_sizes": [6], "alpha": 1},
    {"solver": "lbfgs", "hidden_layer_sizes": [6], "activation": "tanh", "max_iter": 25},
]
TARGETS = [("MLPClassifier", "binary"), ("MLPClassifier", "multiclass"), ("MLPRegressor", "regression")]


class CountRegressor(MLPRegressor):
    """Reads class labels as the counts 0, 1, 2…, which is how mlpipe is given them."""

    def fit(self, x, y):
        return super().fit(x, np.unique(y, return_inverse=True)[1])


def seeded(model_type, dataset, params, build=None):
    return exact(
        model_type,
        dataset,
        params,
        build=build,
        reference={"random_state": params.get("random_state", 0)},
        extra=lambda model: {"stoppedShort": bool(model.n_iter_ == model.max_iter)},
    )


CASES = [
    *(seeded(*target, params) for target in TARGETS for params in SETTINGS),
    *(in_distribution(*target, params) for target in TARGETS for params in LBFGS),
    seeded("MLPClassifier", "wide", SMALL),
    seeded("MLPRegressor", "multiclass", {**SMALL, "loss": "poisson"}, CountRegressor),
]
