"""The metrics that a run measures only when its file names them, through scikit-learn's own scorers."""

import warnings
from functools import partial

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.metrics import cohen_kappa_score, get_scorer, make_scorer

AVERAGES = [f"{name}_{how}" for name in ("precision", "recall", "f1", "jaccard") for how in ("macro", "micro", "weighted")]
CLASSIFICATION = AVERAGES + ["matthews_corrcoef", "cohen_kappa", "neg_brier_score", "neg_log_loss"]
AREAS = ["roc_auc_ovr", "roc_auc_ovr_weighted"]
PAIRS = ["roc_auc_ovo", "roc_auc_ovo_weighted"]
ERRORS = """mean_squared_error root_mean_squared_error mean_absolute_error median_absolute_error mean_absolute_percentage_error
root_mean_squared_log_error mean_squared_log_error max_error mean_poisson_deviance mean_gamma_deviance""".split()


class Classifier(ClassifierMixin, BaseEstimator):
    """Its rows are its probabilities."""

    def predict_proba(self, X):
        return X

    def predict(self, X):
        return X.argmax(axis=1)


class Regressor(RegressorMixin, BaseEstimator):
    def predict(self, X):
        return X


def scored(names, model, X, y, weights):
    """Whole weights are also repeats of rows, which is the meaning of a scorer that takes none."""

    def score(name):
        scorer = make_scorer(cohen_kappa_score) if name == "cohen_kappa" else get_scorer(name)
        try:
            if weights is None:
                return scorer(model, X, y)
            if name in PAIRS + ["neg_max_error"]:
                return scorer(model, X.repeat(weights, axis=0), y.repeat(weights))
            return scorer(model, X, y, sample_weight=weights)
        except ValueError:
            return None

    with warnings.catch_warnings(action="ignore"):
        return {"y": y, "weights": weights, "scores": {name: score(name) for name in names}}


def classification(classes, weighted, guess):
    random = np.random.RandomState(classes)
    y = random.choice(classes, 40, p=np.arange(1, classes + 1) / sum(range(classes + 1)))
    lean = {"well": np.eye(classes)[y], "one class": 20 * np.eye(classes)[0]}[guess]
    X = random.multinomial(16, np.ones(classes) / classes, 40) + 4 * lean
    X /= X.sum(axis=1, keepdims=True)
    model = Classifier()
    model.classes_ = np.arange(classes)
    names = CLASSIFICATION + (["jaccard"] if classes == 2 else AREAS + PAIRS)
    return {
        "name": f"{classes} classes, guessing {guess}{', weighted' * weighted}",
        "classes": classes,
        "values": model.predict(X),
        "probabilities": X.ravel(),
        **scored(names, model, X, y, random.randint(0, 4, 40) if weighted else None),
    }


def regression(rows, weighted, lowest):
    random = np.random.RandomState(rows)
    y = random.gamma(2, 3, rows).round(2) + 0.5
    X = (y * random.lognormal(0.1, 0.4, rows)).round(2)
    y[0], X[1] = max(lowest, 0), lowest or 1
    names = ["explained_variance"] + [f"neg_{name}" for name in ERRORS]
    return {
        "name": f"{rows} numbers from {lowest}{', weighted' * weighted}",
        "classes": 0,
        "values": X,
        **scored(names, Regressor(), X, y, random.randint(0, 3, rows) if weighted else None),
    }


CASES = [
    *(partial(classification, k, w, guess) for k in (2, 4) for w in (False, True) for guess in ("well", "one class")),
    *(partial(regression, n, w, low) for n, low in ((20, 1), (21, 0), (12, -2), (7, 2)) for w in (False, True)),
]
