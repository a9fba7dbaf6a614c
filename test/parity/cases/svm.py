import warnings

from harness import exact, in_distribution

warnings.filterwarnings("ignore", message=".*(`probability` parameter|Solver terminated early)")

SETTINGS = [
    {},
    {"C": 0.01},
    {"C": 300},
    {"C": 300, "shrinking": False},
    {"C": 300, "cache_size": 0.01},
    {"gamma": "auto"},
    {"gamma": 1.5},
    {"kernel": "linear"},
    {"kernel": "linear", "C": 20},
    {"kernel": "poly"},
    {"kernel": "poly", "degree": 2, "coef0": 1.5, "gamma": 0.3},
    {"kernel": "sigmoid"},
    {"kernel": "sigmoid", "gamma": 0.02, "coef0": -0.5},
    {"tol": 0.1},
    {"tol": 1e-7},
    {"max_iter": 20},
]


def weights(model):
    if model.kernel == "linear" and len(model.coef_) == 1:
        return {"weights": model.coef_[0], "intercept": model.intercept_[0]}
    return None


CASES = [
    *(exact("SVC", dataset, params, extra=weights) for dataset in ("binary", "multiclass") for params in SETTINGS),
    *(exact("SVR", "regression", params, extra=weights) for params in SETTINGS),
    *(exact("SVR", "regression", {"epsilon": epsilon}) for epsilon in (0, 1.5, 100)),
    *(exact("SVC", dataset, {"class_weight": "balanced"}) for dataset in ("imbalanced", "multiclass")),
    exact("SVC", "imbalanced", {"class_weight": {"yes": 6}}),
    exact("SVC", "multiclass", {"class_weight": {"a": 0.2, "d": 4}}),
    exact("SVC", "multiclass", {"kernel": "linear", "break_ties": True}),
    *(exact("SVC", dataset) for dataset in ("unscaled", "collinear", "collinear_multiclass", "wide")),
    *(exact("SVR", dataset) for dataset in ("unscaled_regression", "collinear_regression", "wide_regression")),
    *(in_distribution("SVC", dataset, {"probability": True}) for dataset in ("binary", "imbalanced", "multiclass")),
]
