"""Tree models on tables large enough for the paths that small ones never take, and on counts and positive amounts.

The tables are not stored: test/support/tree-tables.ts makes the same ones from the same seed.
"""

import numpy as np
from sklearn.utils import all_estimators

HELD_ROWS = 60


def table(rows, target, missing):
    random = np.random.RandomState(0)
    a, b, c, d, e, f, g, noise = random.random_sample((8, rows))
    steps, first, second = np.floor(d * 12), np.floor(e * e * 14), np.floor(f * 9)
    score = 3 * a * b + 2 * c * (first % 3) + steps / 6 + (second == 4) + g + 2 * noise - 2
    holed = np.where(missing & (g > 0.8), np.nan, g)
    columns = [a, b, c, steps, holed, *(first == k for k in range(14)), *(second == k for k in range(9))]
    y = {
        "number": score,
        "count": np.floor(np.maximum(score, 0)),
        "amount": score * score + 0.1,
        "two": (score > 2.5) * 1,
        "three": (score > 1.5) * 1 + (score > 3.5),
    }[target]
    return np.array(columns, dtype=float).T, y


def case(model, rows, target, params, missing=False):
    def run():
        x, y = table(rows + HELD_ROWS, target, missing)
        fitted = dict(all_estimators())[model](random_state=0, **params).fit(x[:rows], y[:rows])
        expected = getattr(fitted, "predict_proba", fitted.predict)(x[rows:]).ravel()
        return {"model": model, "rows": rows, "target": target, "missing": missing, "params": params, "expected": expected}

    return run


COARSE = {"min_samples_leaf": 40, "max_depth": 7}
FOREST = {"n_estimators": 3, "max_features": None, **COARSE}
STOPPING = {"early_stopping": True, "learning_rate": 0.3}

CASES = [
    case("DecisionTreeRegressor", 3000, "number", COARSE, missing=True),
    case("DecisionTreeRegressor", 70_000, "number", {"min_samples_leaf": 60}),
    case("DecisionTreeRegressor", 3000, "number", {"max_leaf_nodes": 40, "min_samples_leaf": 20}),
    case("DecisionTreeRegressor", 3000, "number", {"ccp_alpha": 0.004}),
    case("DecisionTreeRegressor", 3000, "number", {"criterion": "absolute_error", "max_depth": 3}),
    case("DecisionTreeRegressor", 3000, "count", {"criterion": "poisson", "max_depth": 4}, missing=True),
    case("DecisionTreeRegressor", 3000, "count", {"criterion": "poisson", "min_impurity_decrease": 0.002}),
    case("DecisionTreeClassifier", 9000, "two", {"max_depth": 5}, missing=True),
    case("DecisionTreeClassifier", 9000, "three", {"max_depth": 5, "class_weight": "balanced"}),
    case("DecisionTreeClassifier", 9000, "three", {"max_depth": 5, "criterion": "entropy"}, missing=True),
    case("RandomForestRegressor", 3000, "number", FOREST, missing=True),
    case("RandomForestRegressor", 3000, "amount", {**FOREST, "criterion": "poisson"}),
    case("RandomForestClassifier", 9000, "three", {**FOREST, "max_depth": 4, "class_weight": "balanced_subsample"}),
    case("GradientBoostingRegressor", 3000, "number", {"n_estimators": 30, "min_samples_leaf": 20, "subsample": 0.7}),
    case("GradientBoostingClassifier", 3000, "three", {"n_estimators": 15, "min_samples_leaf": 20}),
    case("HistGradientBoostingClassifier", 10_000, "two", {"max_iter": 20}),
    case("HistGradientBoostingClassifier", 10_001, "two", {"learning_rate": 0.3}, missing=True),
    case("HistGradientBoostingClassifier", 12_000, "three", {"learning_rate": 0.4, "class_weight": "balanced"}),
    case("HistGradientBoostingClassifier", 230_000, "two", {"max_iter": 4}, missing=True),
    case("HistGradientBoostingClassifier", 300_000, "three", {"max_iter": 2, "class_weight": "balanced"}),
    case("HistGradientBoostingRegressor", 30_000, "number", {"max_iter": 3, "max_leaf_nodes": 128}, missing=True),
    case("HistGradientBoostingRegressor", 30_000, "number", {"max_iter": 3, "max_leaf_nodes": None}, missing=True),
    case("HistGradientBoostingRegressor", 12_000, "number", {"max_iter": 10, "loss": "absolute_error"}),
    case("HistGradientBoostingRegressor", 1500, "count", {"loss": "poisson", "max_iter": 30}),
    case("HistGradientBoostingRegressor", 1500, "count", {"loss": "poisson", **STOPPING}),
    case("HistGradientBoostingRegressor", 1500, "amount", {"loss": "gamma", **STOPPING}),
]
