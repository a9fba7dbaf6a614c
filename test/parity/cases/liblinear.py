"""Logistic regression with the solver "liblinear", which penalises the intercept."""

import warnings

from harness import exact

warnings.simplefilter("ignore")

TIGHT = {"tol": 1e-12, "max_iter": 100_000, "random_state": 0}
SETTINGS = [
    {"C": 0.01},
    {"C": 0.01, "intercept_scaling": 5},
    {"C": 0.2, "l1_ratio": 1},
    {"C": 0.2, "l1_ratio": 1, "intercept_scaling": 0.5},
    {"C": 0.05, "class_weight": "balanced"},
    {"C": 0.05, "fit_intercept": False},
]


def case(model, dataset, params, **options):
    return exact(model, dataset, {"solver": "liblinear", **params}, reference=TIGHT, **options)


CASES = [
    *(case("LogisticRegression", dataset, params) for dataset in ("binary", "imbalanced") for params in SETTINGS),
    case("LogisticRegression", "collinear", {"C": 0.1}),
    case("LogisticRegression", "imbalanced", {"C": 0.01}, weighted=True),
    case("LogisticRegressionCV", "imbalanced", {"Cs": [0.003, 0.01, 0.03], "scoring": "neg_log_loss"}),
]
