"""Parameters that scikit-learn's models lack, against what they stand for."""

import warnings

from lightgbm import LGBMRegressor
from sklearn.compose import TransformedTargetRegressor
from sklearn.neural_network import MLPRegressor
from sklearn.preprocessing import StandardScaler

from harness import exact, in_distribution

warnings.simplefilter("ignore")


def random_thresholds(random_state, max_iter, max_leaf_nodes, extra_trees):
    settings = {"min_child_samples": 20, "min_data_in_bin": 1, "n_jobs": 1, "verbose": -1}
    return LGBMRegressor(n_estimators=max_iter, num_leaves=max_leaf_nodes, extra_trees=extra_trees, extra_seed=1000 * random_state, **settings)


def scaled_target(scale_target, **params):
    return TransformedTargetRegressor(MLPRegressor(**params), transformer=StandardScaler())


BOOSTING = {"max_iter": 30, "max_leaf_nodes": 4, "extra_trees": True}
NETWORK = {"hidden_layer_sizes": [40, 30], "max_iter": 8, "random_state": 0, "scale_target": True}

CASES = [
    in_distribution("HistGradientBoostingRegressor", "regression", BOOSTING, build=random_thresholds, note="LightGBM"),
    exact("MLPRegressor", "regression", NETWORK, build=scaled_target, note="TransformedTargetRegressor"),
]
