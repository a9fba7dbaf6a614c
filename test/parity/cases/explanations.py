"""Shapley contributions from the shap package and by brute force, partial dependence, and Explore's relations.

The table has 100 training rows, so that all of them are the background on both sides.
"""

from itertools import combinations
from math import factorial

import numpy as np
import pandas as pd
import shap
from scipy.stats import chi2_contingency
from sklearn import ensemble, linear_model, neighbors, tree
from sklearn.compose import make_column_transformer
from sklearn.inspection import partial_dependence
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, PolynomialFeatures

NUMBERS = ["a", "b", "c", "d"]
COLUMNS = [*NUMBERS, "kind"]
EXPLAINED = 6
ONE_HOT = {"type": "OneHotEncoder"}


def make_table():
    random = np.random.RandomState(7)
    rows = 125
    # Eighths are exact in single precision, in which shap compares.
    a, b, c = (np.round(random.normal(size=rows) * 64) / 8 for _ in range(3))
    d = random.randint(0, 6, rows).astype(float)
    kind = random.choice(["north", "south", "west"], rows)
    signal = a + 0.08 * a * b + np.where(kind == "west", 6 + d, 0) + np.abs(c) / 2 + random.normal(size=rows) * 3
    classes = np.array(["low", "middle", "top"])[np.digitize(signal, np.quantile(signal, [1 / 3, 2 / 3]))]
    targets = {"amount": signal.round(3), "two": np.where(signal > np.median(signal), "yes", "no"), "three": classes}
    return pd.DataFrame({"a": a, "b": b, "c": c, "d": d, "kind": kind, **targets})


TABLE = make_table()
TRAIN = train_test_split(TABLE, test_size=0.2, random_state=0)[0]
ROWS = TABLE[:EXPLAINED]


def table():
    return {"check": "table", "csv": TABLE.to_csv(index=False, lineterminator="\n")}


def build(kind, params):
    module = next(each for each in (ensemble, linear_model, neighbors, tree) if hasattr(each, kind))
    exact = {"tol": 1e-12, "solver": "newton-cholesky"} if kind == "LogisticRegression" else {}
    return getattr(module, kind)(**params, **exact)


def by_shap(kind, params, target, raw=False, label=None):
    def run():
        model = build(kind, params).fit(TRAIN[NUMBERS].values, TRAIN[target])
        background = TRAIN[NUMBERS].values
        if hasattr(model, "coef_"):
            explainer = shap.LinearExplainer(model, background)
        else:
            is_squashed = "Boosting" in kind and target == "two" and not raw
            explainer = shap.TreeExplainer(model, background, model_output="probability" if is_squashed else "raw", feature_perturbation="interventional")
        values, base = explainer.shap_values(ROWS[NUMBERS].values), np.ravel(explainer.expected_value)
        k = list(model.classes_).index(label) if values.ndim == 3 else 0
        return {
            "check": "shap",
            "name": f"{kind} on {target}{', raw' if raw else ''}",
            "target": target,
            "columns": NUMBERS,
            "models": [{"name": "model", "type": kind, "params": params}],
            "options": {"raw": raw, **({"class": label} if label else {})},
            "base": base[k],
            "values": values[:, :, k] if values.ndim == 3 else values,
        }

    return run


def encoded(*later):
    return make_pipeline(make_column_transformer((OneHotEncoder(sparse_output=False), ["kind"]), remainder="passthrough"), *later)


def shapley(predict, row):
    """From the definition: every subset of the table's own columns, against every training row."""
    worth = {}
    for size in range(len(COLUMNS) + 1):
        for chosen in combinations(COLUMNS, size):
            worth[frozenset(chosen)] = predict(TRAIN[COLUMNS].assign(**{name: row[name] for name in chosen})).mean()
    weight = lambda others: factorial(len(others)) * factorial(len(COLUMNS) - len(others) - 1) / factorial(len(COLUMNS))
    gain = lambda name: sum(weight(others) * (worth[others | {name}] - worth[others]) for others in worth if name not in others)
    return [gain(name) for name in COLUMNS]


def by_definition(name, make, models, steps, method, tolerance=1e-7):
    def run():
        model = make().fit(TRAIN[COLUMNS], TRAIN["amount"])
        return {
            "check": "definition",
            "name": name,
            "target": "amount",
            "columns": COLUMNS,
            "models": models,
            "steps": steps,
            "method": method,
            "tolerance": tolerance,
            "base": model.predict(TRAIN[COLUMNS]).mean(),
            "values": [shapley(model.predict, row) for _, row in ROWS.iterrows()],
        }

    return run


def dependence(kind, params, target):
    def run():
        model = encoded(build(kind, params)).fit(TRAIN[COLUMNS], TRAIN[target])
        curves = {}
        for column in ("a", "d", "kind"):
            grid = sorted(set(TRAIN[column]))
            categories = {"categorical_features": ["kind"]} if column == "kind" else {"custom_values": {column: grid}}
            found = partial_dependence(model, TRAIN[COLUMNS], [column], method="brute", **categories)
            curves[column] = {"grid": list(found["grid_values"][0]), "lines": found["average"]}
        models = [{"name": "model", "type": kind, "params": params}]
        return {"check": "dependence", "name": f"{kind} on {target}", "target": target, "columns": COLUMNS, "models": models, "steps": [ONE_HOT], "curves": curves}

    return run


def relations():
    gappy = TABLE[[*NUMBERS, "amount"]].assign(b=TABLE["b"].where(TABLE.index % 7 > 0))
    rows = len(TABLE)

    def ratio(column):
        ranks = TABLE["amount"].rank()
        dummies = pd.get_dummies(TABLE[column], drop_first=True)
        r2 = linear_model.LinearRegression().fit(dummies, ranks).score(dummies, ranks)
        return np.sqrt(max(0, 1 - (1 - r2) * (rows - 1) / (rows - dummies.shape[1] - 1)))

    def cramer(column):
        counts = pd.crosstab(TABLE[column], TABLE["three"])
        r, c = counts.shape
        phi2 = max(0, chi2_contingency(counts, correction=False).statistic / rows - (r - 1) * (c - 1) / (rows - 1))
        return np.sqrt(phi2 / (min(r - (r - 1) ** 2 / (rows - 1), c - (c - 1) ** 2 / (rows - 1)) - 1))

    return {
        "check": "relations",
        "csv": gappy.to_csv(index=False, lineterminator="\n"),
        "names": list(gappy.columns),
        "pearson": gappy.corr().values,
        "spearman": gappy.corr("spearman").values,
        "strengths": {target: {name: measure(name) for name in ("d", "kind")} for target, measure in (("amount", ratio), ("three", cramer))},
    }


# Leaves this large leave no ties between splits, so both sides grow the same trees.
TREE = {"max_depth": 4, "min_samples_leaf": 8}
BOOSTER = {"n_estimators": 20, "max_depth": 3, "min_samples_leaf": 12}
HISTOGRAM = {"max_iter": 15, "min_samples_leaf": 12}
RIDGE = {"name": "ridge", "type": "Ridge"}

CASES = [
    table,
    by_shap("LinearRegression", {}, "amount"),
    by_shap("LogisticRegression", {}, "two", raw=True),
    by_shap("LogisticRegression", {}, "three", raw=True, label="top"),
    by_shap("DecisionTreeRegressor", TREE, "amount"),
    by_shap("DecisionTreeClassifier", {"max_depth": 2, "min_samples_leaf": 8}, "three", label="middle"),
    by_shap("GradientBoostingRegressor", BOOSTER, "amount"),
    by_shap("GradientBoostingClassifier", {**BOOSTER, "max_depth": 2}, "two", raw=True),
    by_shap("GradientBoostingClassifier", {**BOOSTER, "max_depth": 2}, "two"),
    by_shap("HistGradientBoostingRegressor", HISTOGRAM, "amount"),
    by_definition(
        "boosted trees on one-hot columns",
        lambda: encoded(build("GradientBoostingRegressor", BOOSTER)),
        [{"name": "model", "type": "GradientBoostingRegressor", "params": BOOSTER}],
        [ONE_HOT],
        "exact",
    ),
    by_definition(
        "a blend of a tree and a linear model",
        lambda: encoded(ensemble.VotingRegressor([("tree", build("DecisionTreeRegressor", TREE)), ("ridge", linear_model.Ridge())], weights=[2, 1])),
        [
            {"name": "tree", "type": "DecisionTreeRegressor", "params": TREE},
            RIDGE,
            {"name": "model", "type": "VotingRegressor", "params": {"estimators": ["tree", "ridge"], "weights": [2, 1]}},
        ],
        [ONE_HOT],
        "exact",
    ),
    # Sampling an order with its reverse leaves no error where columns act in pairs.
    by_definition(
        "products of columns",
        lambda: encoded(PolynomialFeatures(), linear_model.Ridge()),
        [{**RIDGE, "name": "model"}],
        [ONE_HOT, {"type": "PolynomialFeatures"}],
        "sampled",
        1e-6,
    ),
    # The target's standard deviation is about 11.
    by_definition(
        "neighbours",
        lambda: encoded(neighbors.KNeighborsRegressor(weights="distance")),
        [{"name": "model", "type": "KNeighborsRegressor", "params": {"weights": "distance"}}],
        [ONE_HOT],
        "sampled",
        0.15,
    ),
    dependence("GradientBoostingRegressor", BOOSTER, "amount"),
    dependence("LogisticRegression", {}, "three"),
    relations,
]
