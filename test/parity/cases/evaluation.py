"""Splits, folds, metrics, search candidates and the statistics behind the advice."""

import warnings
from functools import partial

import numpy as np
from scipy import stats
from sklearn import metrics, model_selection as selection
from sklearn.utils import resample

warnings.simplefilter("ignore")


def labels(seed, rows, classes):
    random = np.random.RandomState(seed)
    y = random.choice(classes, rows, p=random.dirichlet(np.full(classes, 6.0)))
    y[: 5 * classes] = np.repeat(np.arange(classes), 5)
    return random.permutation(y)


def split(y, seed, stratify, **sizes):
    train, test = selection.train_test_split(np.arange(len(y)), random_state=seed, stratify=y if stratify else None, **sizes)
    return {"kind": "split", "y": y, "seed": seed, "stratify": stratify, "sizes": sizes, "train": train, "test": test}


def group_split(seed):
    groups = labels(seed, 90, 11)
    train, test = next(selection.GroupShuffleSplit(1, test_size=0.3, random_state=seed).split(groups, groups=groups))
    return {"kind": "group split", "groups": groups, "seed": seed, "train": train, "test": test}


def undersample(seed):
    y = labels(seed, 80, 3)
    strata = [np.flatnonzero(y == k) for k in range(3)]
    smallest = min(map(len, strata))
    cut = [rows if len(rows) == smallest else resample(rows, replace=False, n_samples=smallest, random_state=seed) for rows in strata]
    return {"kind": "undersample", "y": y, "seed": seed, "rows": np.concatenate(cut)}


def folds(name, count, seed=None, repeats=1):
    y, groups = labels(count, 83, 3), labels(count + 1, 83, 13)
    options = {} if seed is None else {"shuffle": True, "random_state": seed}
    if repeats > 1:
        splitter = getattr(selection, f"Repeated{name}")(n_splits=count, n_repeats=repeats, random_state=seed)
    else:
        splitter = getattr(selection, name)(count, **options)
    parts = [{"train": train, "held": held} for train, held in splitter.split(y, y, groups)]
    return {"kind": "folds", "name": name, "y": y, "groups": groups, "folds": count, "seed": seed, "parts": parts}


def classification(seed, classes, positive=None, never_predicted=None):
    random = np.random.RandomState(seed)
    y = labels(seed, 60, classes)
    # Few distinct scores, so that ties are common.
    votes = random.randint(0, 4, (60, classes)) + 2 * np.eye(classes)[y] * random.randint(0, 2, (60, 1))
    votes[:, 0] += votes.sum(axis=1) == 0
    probabilities = np.round(votes / votes.sum(axis=1, keepdims=True), 10)
    predicted = probabilities.argmax(axis=1)
    if never_predicted is not None:
        predicted[predicted == never_predicted] = (never_predicted + 1) % classes
    average = {"average": "macro"} if positive is None else {"pos_label": positive}
    truth = np.eye(classes)[y] if positive is None else y == positive
    ranked = probabilities if positive is None else probabilities[:, positive]
    scores = {
        "accuracy": metrics.accuracy_score(y, predicted),
        "balanced_accuracy": metrics.balanced_accuracy_score(y, predicted),
        "precision": metrics.precision_score(y, predicted, **average),
        "recall": metrics.recall_score(y, predicted, **average),
        "f1": metrics.f1_score(y, predicted, **average),
        "roc_auc": metrics.roc_auc_score(truth, ranked),
        "average_precision": metrics.average_precision_score(truth, ranked),
        "log_loss": metrics.log_loss(y, probabilities),
    }
    return {"kind": "metrics", "classes": classes, "positive": positive, "y": y, "values": predicted, "probabilities": probabilities.ravel(), "scores": scores}


def regression(seed, constant=False):
    random = np.random.RandomState(seed)
    y = np.ones(30) if constant else random.normal(size=30).round(6)
    values = (y + random.normal(size=30)).round(6)
    scores = {"r2": metrics.r2_score(y, values), "rmse": metrics.root_mean_squared_error(y, values), "mae": metrics.mean_absolute_error(y, values)}
    return {"kind": "metrics", "classes": 0, "y": y, "values": values, "scores": scores}


FORMS = {
    "range": lambda *bounds: list(np.arange(*bounds)),
    "linspace": lambda *bounds: list(np.linspace(*bounds)),
    "logspace": lambda *bounds: list(np.logspace(*bounds)),
    "randint": stats.randint,
    "uniform": lambda low, high: stats.uniform(low, high - low),
    "loguniform": stats.loguniform,
}


def candidates(space, draws=None, seed=0):
    values = {key: next(FORMS[form](*bounds) for form, bounds in given.items()) if isinstance(given, dict) else given for key, given in space.items()}
    listed = selection.ParameterSampler(values, draws, random_state=seed) if draws else selection.ParameterGrid(values)
    return {"kind": "candidates", "space": space, "draws": draws, "seed": seed, "candidates": list(listed)}


def intervals():
    degrees = [1, 2, 3, 4, 9, 14, 100]
    shares = [(0, 20), (17, 20), (68, 69), (500, 1000)]
    return {
        "kind": "intervals",
        "student": [[count, stats.t.ppf(0.975, count)] for count in degrees],
        "wilson": [[hits, rows, *stats.binomtest(hits, rows).proportion_ci(method="wilson")] for hits, rows in shares],
    }


SIZES = [{"test_size": 0.2}, {"test_size": 1 / 3}, {"train_size": 0.7}, {"test_size": 11}, {"train_size": 0.5, "test_size": 0.25}]
LISTS = {"b": ["x", None, "z"], "C": [1, 10], "a": {"range": [0, 50, 1]}}

CASES = [
    *(
        partial(split, labels(seed % 97, 57 + index, 2 + index), seed, stratify, **sizes)
        for seed in (0, 42, 2**32 - 1)
        for stratify in (False, True)
        for index, sizes in enumerate(SIZES)
    ),
    # Equal classes leave equal remainders, which are served at random.
    *(partial(split, np.arange(70) % 7, seed, True, test_size=0.25) for seed in range(4)),
    *(partial(group_split, seed) for seed in range(3)),
    *(partial(undersample, seed) for seed in range(3)),
    *(
        partial(folds, name, count, seed)
        for name in ("KFold", "StratifiedKFold", "GroupKFold", "StratifiedGroupKFold")
        for count in (3, 5)
        for seed in (None, 7)
    ),
    *(partial(folds, name, 4, 1, repeats=3) for name in ("KFold", "StratifiedKFold")),
    *(partial(folds, "TimeSeriesSplit", count) for count in (2, 5)),
    *(partial(classification, 1, 2, positive) for positive in (0, 1)),
    partial(classification, 2, 2, 1, never_predicted=1),
    partial(classification, 3, 4),
    partial(classification, 4, 3, never_predicted=2),
    partial(regression, 0),
    partial(regression, 1, constant=True),
    partial(candidates, {"p": [1, 2], "k": {"range": [1, 12, 4]}, "C": {"logspace": [-5, 2, 4]}}),
    partial(candidates, {"r": {"linspace": [0, 1, 11]}, "s": {"range": [0.5, 0.1, -0.15]}}),
    *(partial(candidates, LISTS, draws, 3) for draws in (2, 40, 298, 500)),
    partial(candidates, {"k": {"randint": [2, 15]}, "u": {"uniform": [0.5, 2]}, "C": {"loguniform": [0.001, 100]}, "m": ["a", "b", None]}, 12, 5),
    intervals,
]
