"""mlpipe solves to the optimum, so each reference is scikit-learn's solver that gets closest to it."""

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import get_scorer

from harness import OMIT, exact

TIGHT = {"tol": 1e-13, "max_iter": 2_000_000}
WEIGHTS = {"binary": {"no": 0.2, "yes": 0.8}, "multiclass": {"a": 0.5, "d": 3}}


def coefficients(model):
    return {
        "weights": np.atleast_2d(model.coef_),
        "intercepts": np.broadcast_to(model.intercept_, len(np.atleast_2d(model.coef_))),
    }


def regressor(model_type, dataset, unique=True, **params):
    iterative = model_type in ("Lasso", "ElasticNet") or (model_type == "Ridge" and params.get("positive"))
    extra = coefficients if unique else None
    return exact(
        model_type,
        dataset,
        params,
        reference=TIGHT if iterative else None,
        extra=extra,
        tolerance=1e-7 if iterative else 1e-9,
    )


class CentredLogistic(LogisticRegression):
    """The same optimum, since the intercept is free. scikit-learn's Newton solver gives up on columns far from zero."""

    def fit(self, x, y):
        super().fit(x - x.mean(axis=0), y)
        self.intercept_ -= self.coef_ @ x.mean(axis=0)
        return self


def logistic(dataset, unique=True, solver=None, **params):
    penalty = params.get("penalty", "elasticnet")
    ratio = {"l1": 1, "elasticnet": params.get("l1_ratio", 0)}.get(penalty, 0)
    reference = {
        "penalty": OMIT,
        "l1_ratio": ratio,
        "solver": solver or ("saga" if ratio else "newton-cholesky"),
        "random_state": 0,
    }
    reference |= {"tol": 1e-11, "max_iter": 200_000} | ({"C": np.inf} if penalty is None else {})
    build = CentredLogistic if dataset.startswith("unscaled") else None
    return exact(
        "LogisticRegression", dataset, params, reference=reference, build=build, extra=coefficients if unique else None
    )


def logistic_cv(dataset, **params):
    ratios = [1] if params.get("penalty") == "l1" else params.get("l1_ratios", [0])
    reference = {"penalty": OMIT, "l1_ratios": ratios, "solver": "saga" if any(ratios) else "newton-cholesky"}
    reference |= {"tol": 1e-11, "max_iter": 200_000, "random_state": 0}
    # Given by name, an averaged score such as "f1_macro" makes scikit-learn 1.9 fail on two classes.
    name = params.get("scoring", "accuracy")
    scoring = (lambda *arguments: get_scorer(name)(*arguments)) if name.endswith(("_macro", "_weighted")) else name
    reference |= {"scoring": scoring, "use_legacy_attributes": False}

    def extra(model):
        return {**coefficients(model), "C": model.C_, "l1_ratio": model.l1_ratio_}

    return exact("LogisticRegressionCV", dataset, params, reference=reference, extra=extra)


def svc(dataset, tolerance=1e-5, **params):
    reference = {"tol": 1e-10, "max_iter": 5_000_000, "random_state": 0}
    return exact("LinearSVC", dataset, params, reference=reference, extra=coefficients, tolerance=tolerance)


REGRESSORS = [
    *(
        case
        for dataset in ("regression", "collinear_regression", "unscaled_regression", "wide_regression")
        for case in (
            regressor("LinearRegression", dataset),
            regressor("Ridge", dataset),
            regressor("Ridge", dataset, alpha=30),
            regressor("Lasso", dataset),
            regressor("Lasso", dataset, unique=dataset != "collinear_regression", alpha=0.01),
            regressor("ElasticNet", dataset),
            regressor("ElasticNet", dataset, alpha=0.02, l1_ratio=0.8),
        )
    ),
    *(
        regressor(model_type, "regression", **params, **change)
        for model_type, params in (
            ("LinearRegression", {}),
            ("Ridge", {}),
            ("Lasso", {"alpha": 0.05}),
            ("ElasticNet", {"alpha": 0.05}),
        )
        for change in ({"fit_intercept": False}, {"positive": True})
    ),
    regressor("LinearRegression", "collinear_regression", fit_intercept=False),
    regressor("LinearRegression", "unscaled_regression", tol=2e-3),
    regressor("Ridge", "regression", alpha=0),
    regressor("Lasso", "regression", alpha=0.01, max_iter=1),
]

LOGISTIC = [
    *(
        case
        for dataset, weights in WEIGHTS.items()
        for case in (
            logistic(dataset),
            logistic(dataset, C=0.01, max_iter=1),
            logistic(dataset, penalty=None, C=0.01),
            logistic(dataset, penalty="l2", C=100, l1_ratio=0.5),
            logistic(dataset, penalty="l1", C=0.05, unique=dataset == "binary"),
            logistic(dataset, l1_ratio=1, C=3, unique=dataset == "binary"),
            logistic(dataset, penalty="elasticnet", l1_ratio=0.3, C=0.1),
            logistic(dataset, l1_ratio=0.7, C=0.1),
            logistic(dataset, class_weight="balanced"),
            logistic(dataset, class_weight=weights, C=0.1),
            logistic(dataset, class_weight=weights, l1_ratio=0.5, C=0.1),
            logistic(dataset, fit_intercept=False),
        )
    ),
    *(
        logistic(dataset, C=C)
        for dataset in ("collinear", "collinear_multiclass", "unscaled", "unscaled_multiclass", "wide")
        for C in (1, 100)
    ),
    *(logistic(dataset, penalty="l1", unique=False) for dataset in ("collinear", "collinear_multiclass", "wide")),
    logistic("collinear", penalty=None, solver="newton-cg", unique=False),
    logistic("unscaled", penalty=None),
    logistic("imbalanced", class_weight="balanced"),
]

CROSS_VALIDATED = [
    *(
        case
        for dataset, weights in WEIGHTS.items()
        for case in (
            logistic_cv(dataset),
            logistic_cv(dataset, Cs=4, cv=3),
            logistic_cv(dataset, Cs=[10, 0.003, 0.1], cv=10, scoring="neg_log_loss"),
            logistic_cv(dataset, Cs=[0.03, 0.3, 3], l1_ratios=[0.2, 0.5, 0.9], scoring="neg_log_loss"),
            logistic_cv(dataset, Cs=[0.03, 0.3, 3], penalty="elasticnet", l1_ratios=[0.2, 0.8]),
            logistic_cv(dataset, class_weight="balanced", scoring="balanced_accuracy"),
            logistic_cv(dataset, class_weight=weights, scoring="f1_macro"),
            logistic_cv(dataset, scoring="recall_weighted", fit_intercept=False),
            logistic_cv(dataset, scoring="roc_auc_ovr"),
            logistic_cv(dataset, scoring="neg_brier_score"),
            logistic_cv(dataset, refit=False),
        )
    ),
    logistic_cv("binary", penalty="l1", Cs=5),
    logistic_cv("imbalanced", scoring="roc_auc"),
    logistic_cv("collinear"),
]

SUPPORT_VECTORS = [
    *(
        case
        for dataset, weights in WEIGHTS.items()
        for case in (
            svc(dataset),
            svc(dataset, C=0.01),
            svc(dataset, loss="hinge"),
            svc(dataset, loss="hinge", C=0.05, class_weight=weights),
            svc(dataset, penalty="l1", C=0.05),
            svc(dataset, class_weight=weights),
            svc(dataset, class_weight="balanced"),
            svc(dataset, fit_intercept=False),
            svc(dataset, intercept_scaling=10, C=0.01),
        )
    ),
    *(svc(dataset, loss=loss) for dataset in ("collinear", "wide") for loss in ("hinge", "squared_hinge")),
]

CASES = [*REGRESSORS, *LOGISTIC, *CROSS_VALIDATED, *SUPPORT_VECTORS]
