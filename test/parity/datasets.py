"""The small generated tables that every family's cases share."""

import numpy as np
from sklearn.datasets import make_classification

TRAIN_ROWS = 240
TEST_ROWS = 160
ROWS = TRAIN_ROWS + TEST_ROWS


def _table(x, y, classes=(), train_rows=TRAIN_ROWS):
    """`y` holds values, or indexes into `classes`. Three decimals keep the stored file small and exact."""
    x, y = np.round(x, 3), np.round(y, 3)
    part = lambda rows: {"columns": x[rows].T.tolist(), "y": y[rows].tolist()}
    return {"classes": list(classes), "train": part(slice(train_rows)), "test": part(slice(train_rows, None))}


def _classes(seed, count, weights=None):
    return make_classification(
        ROWS, 6, n_informative=4, n_redundant=0, n_classes=count, weights=weights, flip_y=0.04, random_state=seed
    )


def _regression(seed):
    random = np.random.RandomState(seed)
    x = random.normal(size=(ROWS, 6))
    x[:, 1] += 0.7 * x[:, 0]
    y = 5 + 2 * x[:, 0] - x[:, 1] + 0.3 * x[:, 2] + 1.5 * np.sin(2 * x[:, 3]) + x[:, 0] * x[:, 4]
    return x, y + random.normal(scale=0.5, size=ROWS)


def _one_hot(seed):
    """Three numbers, two complete one-hot blocks and a constant, with a score that depends on them."""
    random = np.random.RandomState(seed)
    blocks = [np.eye(levels)[random.randint(levels, size=ROWS)] for levels in (3, 4)]
    x = np.hstack([random.normal(size=(ROWS, 3)), *blocks, np.ones((ROWS, 1))])
    return x, x @ random.normal(size=x.shape[1]) + random.normal(size=ROWS)


def _counts(seed):
    """Columns of counts, and a score that depends on them."""
    random = np.random.RandomState(seed)
    x = random.poisson([0.3, 0.8, 1, 2, 4, 0.1], size=(ROWS, 6)).astype(float)
    return x, x @ [0.5, -0.4, 0.3, 0.1, -0.15, 0] + random.normal(scale=0.3, size=ROWS)


def _unscaled(x):
    return x * [1, 1000, 0.05, 30, 1, 5] + [0, 50000, 0, 100, -3, 2000]


def _with_holes(x, seed):
    return np.where(np.random.RandomState(seed).uniform(size=x.shape) < [0.2, 0, 0.1, 0, 0.3, 0], np.nan, x)


def _bins(score, count):
    return np.searchsorted(np.quantile(score, np.arange(1, count) / count), score)


def make_datasets():
    two, four = ("no", "yes"), ("a", "b", "c", "d")
    x2, y2 = _classes(1, 2)
    x4, y4 = _classes(2, 4, [0.35, 0.3, 0.2])
    xr, yr = _regression(3)
    xh, yh = _one_hot(4)
    xc, yc = _counts(10)
    wide = np.random.RandomState(5).normal(size=(50, 30))
    wide_y = wide[:, 0] - 2 * wide[:, 1] + 0.5 * wide[:, 2:8].sum(axis=1)
    return {
        "binary": _table(x2, y2, two),
        "multiclass": _table(x4, y4, four),
        "regression": _table(xr, yr),
        "imbalanced": _table(*_classes(6, 2, [0.88]), two),
        "collinear": _table(xh, _bins(yh, 2), two),
        "collinear_multiclass": _table(xh, _bins(yh, 3), four[:3]),
        "collinear_regression": _table(xh, yh),
        "unscaled": _table(_unscaled(x2), y2, two),
        "unscaled_multiclass": _table(_unscaled(x4), y4, four),
        "unscaled_regression": _table(_unscaled(xr), yr),
        "missing": _table(_with_holes(x2, 7), y2, two),
        "missing_multiclass": _table(_with_holes(x4, 8), y4, four),
        "missing_regression": _table(_with_holes(xr, 9), yr),
        "wide": _table(wide, _bins(wide_y, 2), two, train_rows=20),
        "wide_regression": _table(wide, wide_y, train_rows=20),
        "counts": _table(xc, _bins(yc, 2), two),
        "counts_multiclass": _table(xc, _bins(yc, 3), four[:3]),
        "counts_regression": _table(xc, np.random.RandomState(11).poisson(3 * np.exp(yc))),
    }
