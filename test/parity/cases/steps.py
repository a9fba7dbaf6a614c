"""Preprocessing steps against scikit-learn and imbalanced-learn, or against pandas where neither has the step.

The first case is the mixed table that the others use. Samplers use the shared data sets.
"""

import warnings

import numpy as np
import pandas as pd
from imblearn import over_sampling, under_sampling
from sklearn import feature_selection, impute, preprocessing

from harness import load

TRAIN_ROWS = 60
ROWS = 76


def _make_table():
    random = np.random.RandomState(11)
    holes = lambda values, share: pd.Series(values).mask(random.uniform(size=ROWS) < share)
    pick = lambda levels, weights: random.choice(levels, ROWS, p=np.divide(weights, sum(weights)))
    then = lambda train, test: [*train, *np.resize(np.array(test, dtype=object), ROWS - TRAIN_ROWS)]
    repeat = lambda counts: random.permutation(np.repeat(list(counts), list(counts.values()))).tolist()
    table = pd.DataFrame(
        {
            "normal": random.normal(size=ROWS).round(3),
            "holes": holes(random.normal(50, 20, ROWS).round(2), 0.25),
            "skewed": random.lognormal(3, 1, ROWS).round(2),
            "negative": -random.gamma(2, 3, ROWS).round(2) - 0.01,
            "count": holes(random.poisson(1.5, ROWS).astype(float), 0.1),
            "year": 2010.0 - random.exponential(25, ROWS).round(),
            "tied": then(repeat({7.0: 20, 3.0: 20, 5.0: 10, np.nan: 10}), [np.nan, 5, 9]),
            "constant": then([0.1] * TRAIN_ROWS, [0.1, 2, np.nan]),
            "rare": then(repeat({0.0: 58, 1.0: 2}), [0, 1, 4]),
            "at_ratio": then(repeat({0.0: 57, 1.0: 3}), [0, 1]),
            "empty": then([np.nan] * TRAIN_ROWS, [np.nan, 1]),
            "colour": then(
                repeat({"red": 25, "green": 14, "Blue": 14, "teal": 3, "pink": 3, "ochre": 1}),
                ["red", "green", "Blue", "teal", "pink", "ochre", "violet", None],
            ),
            "size": holes(pick(["S", "M", "L"], [3, 5, 2]), 0.2),
            "member": then(repeat({"yes": 30, "no": 30}), ["yes", "no", "maybe", None]),
            "single": then(["x"] * TRAIN_ROWS, ["x", "y", None]),
            "cabin": holes([f"{random.choice(list('ABC'))}/{random.randint(300)}/{random.choice(['P', 'S'])}" for _ in range(ROWS)], 0.1),
            "when": holes(pd.to_datetime(random.randint(-(10**9), 2 * 10**9, ROWS), unit="s"), 0.1),
        }
    )
    for name in ["tied", "constant", "rare", "at_ratio", "empty"]:
        table[name] = table[name].astype(float)
    for name in ["colour", "size", "member", "single", "cabin"]:
        table[name] = table[name].astype(object).where(table[name].notna(), np.nan)
    return table


TABLE = _make_table()
TRAIN, TEST = TABLE[:TRAIN_ROWS], TABLE[TRAIN_ROWS:]
NUMERIC = list(TABLE.select_dtypes("number"))
FILLED = [name for name in NUMERIC if name != "empty"]
CATEGORICAL = ["colour", "size", "member", "single"]


def _columns(frame):
    def describe(name, cells):
        if cells.dtype.kind == "M":
            return {"name": name, "type": "date", "cells": [None if pd.isna(t) else str(t) for t in cells]}
        kind = "numeric" if pd.api.types.is_numeric_dtype(cells) else "categorical"
        return {"name": name, "type": kind, "cells": (cells.astype(float) if kind == "numeric" else cells).tolist()}

    return [describe(name, cells) for name, cells in frame.items()]


def table():
    return {"train": _columns(TRAIN), "test": _columns(TEST)}


def computed(step, columns, params, transform, tolerance=1e-10):
    """`transform(train, test)` returns the test rows as the step should leave them."""

    def run():
        with warnings.catch_warnings(action="ignore"):
            expected = _columns(transform(TRAIN[columns], TEST[columns]))
        return {"step": step, "columns": columns, "params": params, "tolerance": tolerance, "expected": expected}

    return run


def transformer(build, columns, params=None, *, step=None, tolerance=1e-10, **reference):
    """`params` go to both sides, and `reference` to scikit-learn alone."""

    def transform(train, test):
        arguments = {name: tuple(value) if name.endswith("_range") else value for name, value in (params or {}).items()}
        return build(**{**arguments, **reference}).set_output(transform="pandas").fit(train).transform(test)

    return computed(step or build.__name__, columns, params or {}, transform, tolerance)


def one_hot(params, columns=CATEGORICAL, **reference):
    unknown = params.get("handle_unknown", "ignore")
    return transformer(preprocessing.OneHotEncoder, columns, params, sparse_output=False, handle_unknown=unknown, **reference)


def ordinal(params, columns=CATEGORICAL, **reference):
    defaults = {"handle_unknown": "use_encoded_value", "unknown_value": params.get("unknown_value", -1)}
    return transformer(preprocessing.OrdinalEncoder, columns, params, **{**defaults, **reference})


def keeping(step, params, keep):
    return computed(step, NUMERIC + CATEGORICAL, params, lambda train, test: test[[c for c in train if keep(train[c])]])


def drop_constant(params):
    share = lambda cells: cells.value_counts(dropna=False).iloc[0] / len(cells)
    return keeping("DropConstantFeatures", params, lambda cells: share(cells) < params.get("tol", 1))


def near_zero(params):
    def keep(cells):
        counts = cells.value_counts()
        if len(counts) < 2:
            return False
        lopsided = counts.iloc[0] / counts.iloc[1] > params.get("freq_ratio", 19)
        return not (lopsided and 100 * len(counts) / len(cells) < params.get("percent_unique", 10))

    return keeping("NearZeroVariance", params, keep)


def log(params, columns):
    base, offset = params.get("base", np.e), params.get("offset", 0)
    return computed("Log", columns, params, lambda _, test: np.log(test + offset) / np.log(base))


def split(params):
    def transform(_, test):
        pieces = test["cabin"].str.split("/", n=len(params["into"]) - 1, expand=True).set_axis(params["into"], axis=1)
        return pieces.astype({name: float for name in params.get("numeric", [])})

    return computed("SplitColumn", ["cabin"], {"separator": "/", **params}, transform)


def date_parts(params):
    parts = params.get("parts", ["year", "month", "day", "weekday", "hour"])
    transform = lambda _, test: pd.DataFrame({f"when_{part}": getattr(test["when"].dt, part) for part in parts})
    return computed("DateParts", ["when"], params, transform)


def sampler(build, dataset, params):
    """Stores the labels' counts, and a weighted sum of each row, which differs if any cell or the order does."""

    def run():
        x, y = build(**{"random_state": 0, **params}).fit_resample(*load(dataset, "train"))
        sums = np.round(x @ np.arange(1, x.shape[1] + 1), 6)
        return {"step": build.__name__, "dataset": dataset, "params": params, "labels": "".join(v[0] for v in y), "sums": sums}

    return run


Imputer = impute.SimpleImputer
Under, Over, Smote = under_sampling.RandomUnderSampler, over_sampling.RandomOverSampler, over_sampling.SMOTE
SIZES, COLOURS = ["S", "M", "L"], ["teal", "red", "green", "Blue", "violet"]

CASES = [
    table,
    *(transformer(Imputer, NUMERIC, {"strategy": s}) for s in ["mean", "median", "most_frequent", "constant"]),
    *(transformer(Imputer, CATEGORICAL, {"strategy": s}) for s in ["most_frequent", "constant"]),
    transformer(Imputer, NUMERIC, {"strategy": "constant", "fill_value": -9.5, "keep_empty_features": True}),
    transformer(Imputer, CATEGORICAL, {"strategy": "constant", "fill_value": "Other"}),
    transformer(Imputer, NUMERIC, {"add_indicator": True}),
    transformer(Imputer, NUMERIC, {"strategy": "median", "keep_empty_features": True}),
    transformer(Imputer, ["rare", "at_ratio"], {"missing_values": 0, "add_indicator": True}),
    *(transformer(preprocessing.StandardScaler, NUMERIC, p) for p in [{}, {"with_mean": False}, {"with_std": False}]),
    *(transformer(preprocessing.MinMaxScaler, NUMERIC, p) for p in [{}, {"feature_range": [-2, 5]}, {"clip": True}]),
    *(transformer(preprocessing.MaxAbsScaler, NUMERIC, p) for p in [{}, {"clip": True}]),
    *(
        transformer(preprocessing.RobustScaler, NUMERIC, p)
        for p in [
            {},
            {"with_centering": False},
            {"with_scaling": False},
            {"quantile_range": [0, 100]},
            {"quantile_range": [2.5, 90], "unit_variance": True},
        ]
    ),
    *(
        one_hot(p)
        for p in [
            {},
            {"drop": "first"},
            {"drop": "if_binary"},
            {"drop": ["green", "M", "yes", "x"]},
            {"min_frequency": 4},
            {"min_frequency": 0.05},
            {"min_frequency": 0.24, "drop": "first"},
            {"min_frequency": 0.4, "drop": "if_binary"},
            *({"max_categories": most} for most in [1, 2, 3, 5, 6]),
            {"max_categories": 3, "min_frequency": 15},
            {"min_frequency": 4, "handle_unknown": "infrequent_if_exist"},
            {"min_frequency": 4, "handle_unknown": "infrequent_if_exist", "drop": "first"},
            {"max_categories": 2, "handle_unknown": "warn"},
        ]
    ),
    one_hot({"handle_unknown": "error"}, ["size"]),
    one_hot({"categories": [SIZES, COLOURS]}, ["size", "colour"]),
    one_hot({"drop": [None]}, ["size"], drop=[np.nan]),
    ordinal({}),
    ordinal({"handle_unknown": "error"}, ["size"], handle_unknown="error", unknown_value=None),
    ordinal({}, ["count", "rare"]),
    ordinal({"categories": [SIZES, COLOURS]}, ["size", "colour"]),
    ordinal({"categories": {"size": SIZES}}, ["size"], categories=[SIZES]),
    ordinal({"categories": [[*SIZES, None]]}, ["size"], categories=[[*SIZES, np.nan]]),
    ordinal({"unknown_value": 99, "encoded_missing_value": -2}),
    ordinal({"unknown_value": None}, unknown_value=np.nan),
    ordinal({"min_frequency": 14}),
    ordinal({"max_categories": 3}),
    log({}, ["skewed", "year"]),
    log({"base": 10}, ["skewed"]),
    log({"base": 2, "offset": 1}, ["count"]),
    log({"base": 3, "offset": 0.5}, ["count"]),
    # The likelihood is flat to rounding error near its top, and a power of 50 magnifies what that leaves of lambda.
    transformer(preprocessing.PowerTransformer, ["year"], step="YeoJohnson", tolerance=1e-3, standardize=False),
    transformer(preprocessing.PowerTransformer, [c for c in FILLED if c != "year"], step="YeoJohnson", tolerance=1e-5, standardize=False),
    *(transformer(feature_selection.VarianceThreshold, NUMERIC, p) for p in [{}, {"threshold": 0.04}, {"threshold": 2}]),
    *(drop_constant(p) for p in [{}, {"tol": 0.95}, {"tol": 0.96}, {"tol": 0.5}]),
    *(near_zero(p) for p in [{}, {"freq_ratio": 1.5}, {"freq_ratio": 1.5, "percent_unique": 11}, {"percent_unique": 3}]),
    computed("DropColumns", ["normal", "size"], {}, lambda _, test: test.drop(columns=["normal", "size"])),
    split({"into": ["deck", "room", "side"], "numeric": ["room"]}),
    split({"into": ["deck", "rest"]}),
    date_parts({}),
    date_parts({"parts": ["weekday", "year"]}),
    *(sampler(build, dataset, {}) for build in [Under, Over, Smote] for dataset in ["imbalanced", "multiclass"]),
    *(sampler(build, "imbalanced", {"sampling_strategy": 0.35, "random_state": 7}) for build in [Under, Over, Smote]),
    *(sampler(Under, "multiclass", {"sampling_strategy": s}) for s in ["all", "majority", "not majority", {"c": 5, "a": 40}]),
    *(sampler(Over, "multiclass", {"sampling_strategy": s}) for s in ["minority", "not minority", {"d": 60, "a": 100}]),
    sampler(Under, "imbalanced", {"replacement": True}),
    sampler(Over, "multiclass", {"shrinkage": 0.5}),
    sampler(Smote, "multiclass", {"k_neighbors": 2, "sampling_strategy": "minority", "random_state": 42}),
    sampler(Smote, "unscaled", {"k_neighbors": 20, "sampling_strategy": {"yes": 150}}),
]
