"""AdaBoost, the self-tuning, robust and stochastic linear models, and naive Bayes on counts."""

import warnings

import numpy as np
from sklearn.ensemble import AdaBoostClassifier, AdaBoostRegressor
from sklearn.linear_model import HuberRegressor
from sklearn.linear_model._huber import _huber_loss_and_gradient
from sklearn.tree import DecisionTreeClassifier, DecisionTreeRegressor
from scipy.optimize import root

from harness import exact, in_distribution

warnings.simplefilter("ignore")

TIGHT = {"tol": 1e-13, "max_iter": 2_000_000}
SEED = {"random_state": 0}
CLASSES = ["binary", "multiclass"]
COUNTED = ["counts", "counts_multiclass"]
ALPHAS = np.logspace(-2, 3, 21).tolist()


def cases(model_type, datasets, settings, **options):
    """Every setting on every data set, and the first setting again with weighted rows."""
    plain = [exact(model_type, dataset, params, **options) for dataset in datasets for params in settings]
    return plain + [exact(model_type, dataset, settings[0], weighted=True, **options) for dataset in datasets[:2]]


def chosen(model):
    return {"alpha": model.alpha_}


def of_trees(ensemble, tree, depth):
    return lambda max_depth=depth, **params: ensemble(tree(max_depth=max_depth), **params)


class SettledHuber(HuberRegressor):
    """L-BFGS ends on a small gain whatever `tol` is, so this goes on to where scikit-learn's own gradient is zero."""

    def fit(self, x, y, sample_weight=None):
        super().fit(x, y, sample_weight)
        weights = np.ones(len(y)) if sample_weight is None else sample_weight
        start = np.r_[self.coef_, [self.intercept_] * self.fit_intercept, self.scale_]
        found = root(lambda point: _huber_loss_and_gradient(point, x, y, self.epsilon, self.alpha, weights)[1], start, tol=1e-13)
        assert np.abs(found.fun).max() < 1e-8
        self.coef_, self.intercept_ = found.x[: x.shape[1]], found.x[-2] * self.fit_intercept
        return self


DESCENTS = [
    {},
    {"penalty": "l1", "alpha": 0.01},
    {"penalty": "elasticnet", "alpha": 0.01, "learning_rate": "adaptive"},
    {"penalty": None, "learning_rate": "constant", "shuffle": False, "fit_intercept": False},
    {"average": True},
    {"average": 300, "tol": None, "max_iter": 4},
    # With an l2 penalty, scikit-learn scores the rows set aside before it has scaled the weights down.
    {"early_stopping": True, "validation_fraction": 0.3, "penalty": None},
    {"loss": "huber", "epsilon": 0.8, "alpha": 0.01},
    {"loss": "epsilon_insensitive"},
    {"loss": "squared_epsilon_insensitive", "learning_rate": "invscaling"},
]
MARGINS = [{"loss": loss, "alpha": 0.5} for loss in ("log_loss", "modified_huber", "squared_hinge", "perceptron")]

CASES = [
    *cases("RidgeCV", ["regression", "collinear_regression", "wide_regression", "unscaled_regression"],
           [{"alphas": ALPHAS}, {}, {"alphas": ALPHAS, "fit_intercept": False}, {"alphas": ALPHAS, "cv": 4},
            {"alphas": ALPHAS, "scoring": "neg_mean_absolute_error"}], extra=chosen),
    *cases("LassoCV", ["regression", "collinear_regression"], [{}, {"alphas": 12, "positive": True, "cv": 3}, {"alphas": [0.01, 1, 0.1], "fit_intercept": False}], reference=TIGHT, extra=chosen),
    *cases("ElasticNetCV", ["regression", "wide_regression"], [{"alphas": 20}, {"alphas": 10, "eps": 0.01, "l1_ratio": [0.1, 0.6, 1]}], reference=TIGHT, extra=chosen),
    *cases("RidgeClassifier", [*CLASSES, "wide"], [{"class_weight": "balanced"}, {}, {"alpha": 30, "fit_intercept": False}]),
    *cases("HuberRegressor", ["regression", "counts_regression"], [{}, {"epsilon": 1.05, "alpha": 3}, {"epsilon": 2.5, "fit_intercept": False}], build=SettledHuber),
    *cases("PoissonRegressor", ["counts_regression"], [{}, {"alpha": 0}, {"alpha": 0.01, "fit_intercept": False}], reference={"solver": "newton-cholesky", "tol": 1e-13}),
    *cases("LinearSVR", ["regression", "wide_regression"], [{}, {"epsilon": 0.7, "C": 0.1, "intercept_scaling": 3}, {"loss": "squared_epsilon_insensitive", "epsilon": 0.4}, {"fit_intercept": False}], reference={**TIGHT, **SEED}),
    *cases("MultinomialNB", COUNTED, [{}, {"alpha": 0.1, "fit_prior": False}]),
    exact("MultinomialNB", "counts", {"class_prior": [0.9, 0.1]}),
    *cases("BernoulliNB", [*COUNTED, "binary"], [{}, {"alpha": 5, "binarize": 1.5, "fit_prior": False}]),
    *cases("SGDClassifier", CLASSES, [{"class_weight": "balanced"}, *DESCENTS, *MARGINS], reference=SEED),
    *cases("SGDRegressor", ["regression", "collinear_regression"], DESCENTS, reference=SEED),
    *cases("AdaBoostClassifier", CLASSES, [{}, {"learning_rate": 0.3, "n_estimators": 20, "max_depth": 2}], reference=SEED, build=of_trees(AdaBoostClassifier, DecisionTreeClassifier, 1)),
    # Deeper nodes and later trees have splits of equal gain, between which chance decides.
    *cases("AdaBoostRegressor", ["regression"], [{"max_depth": 1, "loss": loss, "n_estimators": 30} for loss in ("linear", "square", "exponential")], reference=SEED, build=of_trees(AdaBoostRegressor, DecisionTreeRegressor, 3)),
    in_distribution("AdaBoostRegressor", "regression", {"n_estimators": 15}),
]
