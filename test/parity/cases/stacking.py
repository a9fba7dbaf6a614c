"""Whole experiments with stacks, calibration and tuned weights.

scikit-learn cross-validates a combiner by nesting, where mlpipe reuses the members' out-of-fold predictions. The final
fits are the same, so the test scores come from scikit-learn's own classes. The scores of the folds come from its parts.
"""

import io
import warnings

import numpy as np
import pandas as pd
from sklearn import metrics
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.ensemble import AdaBoostClassifier, GradientBoostingClassifier, HistGradientBoostingClassifier, StackingClassifier, StackingRegressor
from sklearn.linear_model import LogisticRegression, Ridge, RidgeClassifier, SGDClassifier
from sklearn.model_selection import KFold, StratifiedKFold, cross_val_predict, train_test_split
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.svm import SVC, LinearSVC

warnings.simplefilter("ignore")

ROWS = 300
FEATURES = ["a", "b", "c"]


def make_table():
    random = np.random.RandomState(1)
    frame = pd.DataFrame(random.normal(size=(ROWS, 3)).round(4), columns=FEATURES)
    signal = frame.a + np.sin(2 * frame.b) + frame.a * frame.c
    frame["share"] = random.gamma(2, 1, ROWS).round(3)
    frame["sold"] = np.where(signal + random.logistic(size=ROWS) / 2 > 0.3, "yes", "no")
    frame["grade"] = np.array(list("xyz"))[np.digitize(signal + random.normal(size=ROWS) / 2, [-0.5, 0.8])]
    frame["price"] = (signal + random.normal(size=ROWS) / 2).round(3)
    # So nearly separable that many probabilities round to 1.
    frame["side"] = np.where(frame.a + random.normal(size=ROWS) / 30 > 0, "right", "left")
    return frame.to_csv(index=False)


TEXT = make_table()
TABLE = pd.read_csv(io.StringIO(TEXT))
NEWTON = {"tol": 1e-12, "solver": "newton-cholesky"}
MEMBERS = {
    "Line": (LogisticRegression, {}, NEWTON),
    "Bayes": (GaussianNB, {}, {}),
    "Near": (KNeighborsClassifier, {"n_neighbors": 9}, {}),
    "Margin": (LinearSVC, {}, {"tol": 1e-13, "max_iter": 1_000_000}),
    "Boost": (HistGradientBoostingClassifier, {"max_iter": 10, "max_leaf_nodes": 4}, {}),
    "Ramp": (SGDClassifier, {"loss": "modified_huber", "alpha": 0.01, "random_state": 0}, {}),
    "Descent": (SGDClassifier, {"loss": "log_loss", "alpha": 0.01, "random_state": 0}, {}),
    "Kernel": (SVC, {"probability": True, "tol": 1e-7}, {}),
    "Sure": (LogisticRegression, {"C": 1000}, NEWTON),
    "Contest": (RidgeClassifier, {}, {}),
    "Linear": (LinearDiscriminantAnalysis, {}, {}),
    "Quadratic": (QuadraticDiscriminantAnalysis, {}, {}),
    "Stumps": (AdaBoostClassifier, {"n_estimators": 8}, {}),
    "Stages": (GradientBoostingClassifier, {"n_estimators": 8, "max_depth": 1}, {}),
    "Ridge": (Ridge, {}, {}),
    "Close": (KNeighborsRegressor, {}, {}),
}


def member(name):
    kind, params, exact = MEMBERS[name]
    return kind(**params, **exact)


def split(target):
    return train_test_split(TABLE, test_size=0.2, random_state=0, stratify=None if target == "price" else TABLE[target])


def loss(y, predicted, weights=None):
    function = metrics.root_mean_squared_error if y.name == "price" else metrics.log_loss
    return function(y, predicted, sample_weight=weights)


def predict(model, x):
    return model.predict_proba(x) if hasattr(model, "predict_proba") else model.predict(x)


def described(name, target, names, written, weighted=False, **expected):
    models = [{"name": name, "type": MEMBERS[name][0].__name__, "params": MEMBERS[name][1]} for name in names]
    data = {"path": "table.csv", "target": target, "drop": [column for column in TABLE if column not in [*FEATURES, target]]}
    pipeline = {"data": {**data, **({"weight": "share"} if weighted else {})}, "cv": {"folds": 3}, "models": [*models, written]}
    return {"name": name, "pipeline": {**pipeline, "metrics": ["rmse" if target == "price" else "log_loss"]}, **expected}


def whole(target, names, model, params, weighted=False):
    def run():
        train, test = split(target)
        fitted = clone(model).fit(train[FEATURES], train[target], **({"sample_weight": train.share} if weighted else {}))
        score = loss(test[target], predict(fitted, test[FEATURES]), test.share if weighted else None)
        written = {"type": type(model).__name__, "params": params}
        return described(f"{written['type']} for {target} with {params}{', weighted' * weighted}", target, names, written, weighted, test=score)

    return run


def stack(target, names, final=None, weighted=False, **params):
    usual = None if target == "price" else LogisticRegression(**NEWTON)
    model = (StackingRegressor if target == "price" else StackingClassifier)(
        [(name, member(name)) for name in names], member(final) if final else usual, cv=3, **params
    )
    written = {"final_estimator": {"type": MEMBERS[final][0].__name__, "params": MEMBERS[final][1]}} if final else {}
    return whole(target, names, model, {"estimators": names, **written, **params}, weighted)


class Centred(ClassifierMixin, BaseEstimator):
    """Scores a model by its centred log-probabilities, as mlpipe does for these members with many classes."""

    NAMES = ("Linear", "Quadratic", "Stages", "Boost")

    def __init__(self, model):
        self.model = model

    def fit(self, x, y):
        self.model_ = clone(self.model).fit(x, y)
        self.classes_ = self.model_.classes_
        return self

    def predict(self, x):
        return self.model_.predict(x)

    def decision_function(self, x):
        logs = np.log(self.model_.predict_proba(x))
        return logs - logs.mean(axis=1, keepdims=True)


def calibrated(target, name, method, weighted=False):
    own = Centred(member(name)) if target == "grade" and name in Centred.NAMES and method != "temperature" else member(name)
    model = CalibratedClassifierCV(own, method=method, cv=3, ensemble=False)
    return whole(target, [name], model, {"estimator": name, "method": method}, weighted)


def select(predictions, y):
    """Ensemble selection with replacement and a sorted start, as Caruana et al. (2004) describe it."""
    score = metrics.mean_squared_error if y.name == "price" else metrics.brier_score_loss
    error = lambda chosen: score(y, predictions[chosen].mean(axis=0))
    members = range(len(predictions))
    chosen = [one for one in members if error([one]) <= 1.1 * min(error([other]) for other in members)]
    while len(chosen) < 25:
        chosen.append(np.argmin([error([*chosen, added]) for added in members]))
    return np.bincount(chosen, minlength=len(predictions)) / 25


def blend(target, names):
    def run():
        train, test = split(target)
        x, y = train[FEATURES], train[target]
        is_class = target != "price"
        folds = list((StratifiedKFold if is_class else KFold)(3).split(x, y))
        method = "predict_proba" if is_class else "predict"
        held_out = np.array([cross_val_predict(member(name), x, y, cv=folds, method=method) for name in names])
        scores = [loss(y.iloc[held], np.tensordot(select(held_out[:, rest], y.iloc[rest]), held_out[:, held], 1)) for rest, held in folds]
        weights = select(held_out, y)
        final = np.tensordot(weights, [predict(member(name).fit(x, y), test[FEATURES]) for name in names], 1)
        params = {"estimators": names, "weights": "tune", **({"voting": "soft"} if is_class else {})}
        written = {"type": "VotingClassifier" if is_class else "VotingRegressor", "params": params}
        return described(f"a blend for {target}", target, names, written, test=loss(test[target], final), folds=scores, weights=weights)

    return run


CASES = [
    lambda: {"files": {"table.csv": TEXT}},
    *(stack(target, ["Line", "Near", "Margin"]) for target in ("sold", "grade")),
    stack("grade", ["Line", "Near"], "Bayes", stack_method="predict"),
    stack("sold", ["Line", "Bayes"], weighted=True),
    stack("price", ["Ridge", "Close"], "Ridge"),
    stack("price", ["Ridge", "Close"]),
    *(calibrated(target, name, method) for target, name in [("sold", "Margin"), ("sold", "Boost"), ("grade", "Line"), ("grade", "Bayes")] for method in ("sigmoid", "isotonic", "temperature")),
    *(calibrated(target, name, method) for name in ("Ramp", "Descent", "Kernel", "Contest", "Linear", "Quadratic", "Stumps", "Stages") for target in ("sold", "grade") for method in ("sigmoid", "isotonic", "temperature")),
    calibrated("side", "Sure", "sigmoid"),
    *(calibrated("grade", "Boost", method) for method in ("sigmoid", "isotonic", "temperature")),
    *(calibrated("sold", "Bayes", method, weighted=True) for method in ("sigmoid", "isotonic", "temperature")),
    *(blend(target, ["Line", "Bayes", "Boost"]) for target in ("sold", "grade")),
    blend("price", ["Ridge", "Close"]),
]
