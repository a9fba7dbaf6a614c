"""Whole experiments with weights, native categories, sparse one-hot columns and voting."""

import io
import warnings

import numpy as np
import pandas as pd
from sklearn import metrics
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor, VotingClassifier, VotingRegressor
from sklearn.linear_model import Lasso, LogisticRegression, LogisticRegressionCV, Ridge
from sklearn.model_selection import GridSearchCV, KFold, StratifiedKFold, train_test_split
from sklearn.naive_bayes import GaussianNB
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import LinearSVC

warnings.simplefilter("ignore")

ROWS = 700
FEATURES = ["size", "town", "kind", "floor"]
LABELS = ["town", "kind"]


def make_table():
    random = np.random.RandomState(0)
    town = (random.rand(ROWS) ** 2 * 40).astype(int)
    kind, floor, size = random.randint(0, 3, ROWS), random.randint(-1, 9, ROWS), random.normal(size=ROWS)
    signal = random.normal(size=40)[town] + 0.7 * (kind == 1) + np.sin(floor * 2) + size
    frame = pd.DataFrame({"size": size.round(3), "town": [f"t{k:02}" for k in town], "kind": np.array(list("abc"))[kind], "floor": floor})
    frame.loc[random.rand(ROWS) < 0.08, "kind"] = None
    frame["share"] = (random.gamma(2, 1, ROWS) * (random.rand(ROWS) > 0.03)).round(3)
    frame["sold"] = np.where(signal + random.logistic(size=ROWS) > 0.5, "yes", "no")
    frame["grade"] = np.array(list("xyz"))[np.digitize(signal + random.normal(size=ROWS), [-0.5, 1])]
    frame["price"] = (signal + random.normal(size=ROWS)).round(3)
    return frame.to_csv(index=False)


TEXT = make_table()
TABLE = pd.read_csv(io.StringIO(TEXT))
ONE_HOT = [{"type": "OneHotEncoder"}]


def encoded(model, scale=False):
    encoder = OneHotEncoder(handle_unknown="ignore", sparse_output=False)
    scaling = [("scale", StandardScaler())] if scale else []
    return Pipeline([("encode", ColumnTransformer([("labels", encoder, LABELS)], remainder="passthrough")), *scaling, ("model", model)])


def scores_of(model, rows, target, weighted):
    x, y, weights = rows[FEATURES], rows[target], {"sample_weight": rows["share"] if weighted else None}
    predicted = model.predict(x)
    if target == "price":
        functions = {"r2": metrics.r2_score, "rmse": metrics.root_mean_squared_error, "mae": metrics.mean_absolute_error}
        return {name: function(y, predicted, **weights) for name, function in functions.items()}
    average = {"pos_label": "yes"} if target == "sold" else {"average": "macro"}
    scores = {name: getattr(metrics, f"{name}_score")(y, predicted, **weights) for name in ("accuracy", "balanced_accuracy")}
    scores |= {name: getattr(metrics, f"{name}_score")(y, predicted, **average, **weights) for name in ("precision", "recall", "f1")}
    if hasattr(model, "predict_proba"):
        probabilities = model.predict_proba(x)
        judged = [1] if target == "sold" else range(3)
        for name in ("roc_auc", "average_precision"):
            function = getattr(metrics, f"{name}_score")
            scores[name] = np.mean([function(y == model.classes_[k], probabilities[:, k], **weights) for k in judged])
        scores["log_loss"] = metrics.log_loss(y, probabilities, **weights)
    return scores


def split(target):
    return train_test_split(TABLE, test_size=0.2, random_state=0, stratify=None if target == "price" else TABLE[target])


def case(name, target, model, written, weighted=False):
    """`written` lists the file's models, and `model` is the last of them in scikit-learn."""

    def fit(rows):
        key = "model__sample_weight" if isinstance(model, Pipeline) else "sample_weight"
        takes_weights = weighted and "Discriminant" not in written[-1]["type"]
        return clone(model).fit(rows[FEATURES], rows[target], **({key: rows["share"]} if takes_weights else {}))

    def run():
        train, test = split(target)
        folds = (KFold if target == "price" else StratifiedKFold)(3).split(train, train[target])
        per_fold = [scores_of(fit(train.iloc[rows]), train.iloc[held], target, weighted) for rows, held in folds]
        data = {"path": "table.csv", "target": target, "drop": [column for column in TABLE if column not in [*FEATURES, target]]}
        final = fit(train)
        return {
            "name": name,
            "pipeline": {"data": {**data, **({"weight": "share"} if weighted else {})}, "cv": {"folds": 3}, "models": written, "metrics": list(per_fold[0])},
            "cv": pd.DataFrame(per_fold).mean().to_dict(),
            "train": scores_of(final, train, target, weighted),
            "test": scores_of(final, test, target, weighted),
        }

    return run


def single(name, target, estimator, params, steps=None, weighted=False, **reference):
    model = estimator(**{**params, **reference})
    if steps:
        model = encoded(model, scale=len(steps) > 1)
    return case(name, target, model, [{"type": estimator.__name__, "params": params, "steps": steps or []}], weighted)


NEWTON = {"tol": 1e-12, "solver": "newton-cholesky"}
TIGHT = {"tol": 1e-13, "max_iter": 1_000_000}
SCALED = [*ONE_HOT, {"type": "StandardScaler"}]
BOOST = {"max_iter": 15, "max_leaf_nodes": 6}
MEMBERS = [
    {"name": "Line", "type": "LogisticRegression", "steps": ONE_HOT},
    {"name": "Bayes", "type": "GaussianNB", "params": {"var_smoothing": 0.01}, "steps": ONE_HOT},
    {"name": "Boost", "type": "HistGradientBoostingClassifier", "params": BOOST},
]


def vote(target, **params):
    members = [encoded(LogisticRegression(**NEWTON)), encoded(GaussianNB(var_smoothing=0.01)), HistGradientBoostingClassifier(**BOOST, categorical_features=LABELS)]
    names = [member["name"] for member in MEMBERS]
    written = {"type": "VotingClassifier", "params": {"estimators": names, **params}}
    return case(f"a vote on {target} with {params}", target, VotingClassifier(list(zip(names, members)), **params), [*MEMBERS, written])


def average_with_search():
    train, _ = split("price")
    grid = [0.01, 3, 1000]
    alpha = GridSearchCV(encoded(Ridge()), {"model__alpha": grid}, cv=3).fit(train[FEATURES], train["price"]).best_params_["model__alpha"]
    inner = VotingRegressor([("Ridge", encoded(Ridge(alpha))), ("Lasso", encoded(Lasso(0.05, **TIGHT)))], weights=[3, 1])
    written = [
        {"name": "Inner", "type": "VotingRegressor", "params": {"estimators": ["Ridge", "Lasso"], "weights": [3, 1]}},
        {"type": "Ridge", "grid": {"alpha": grid}, "steps": ONE_HOT},
        {"type": "Lasso", "params": {"alpha": 0.05}, "steps": ONE_HOT},
        {"type": "VotingRegressor", "params": {"estimators": ["Inner", "Ridge"]}},
    ]
    return case("an average of an average and a searched member", "price", VotingRegressor([("Inner", inner), ("Ridge", encoded(Ridge(alpha)))]), written)()


CASES = [
    lambda: {"files": {"table.csv": TEXT}},
    *(single(f"weighted scores of {target}", target, LogisticRegression, {}, ONE_HOT, True, **NEWTON) for target in ("sold", "grade")),
    single("weighted scores of price", "price", Ridge, {"alpha": 2}, ONE_HOT, True),
    single("weighted scores of a model that takes no weights", "sold", LinearDiscriminantAnalysis, {}, ONE_HOT, True),
    single("scaled sparse columns in a logistic model", "grade", LogisticRegression, {"C": 0.1}, SCALED, **NEWTON),
    single("sparse columns in the inner folds", "sold", LogisticRegressionCV, {"Cs": 4, "scoring": "neg_log_loss"}, ONE_HOT, **NEWTON),
    single("scaled sparse columns with no intercept", "price", Ridge, {"fit_intercept": False}, SCALED),
    single("sparse columns in a weighted lasso", "price", Lasso, {"alpha": 0.01}, SCALED, True, **TIGHT),
    single("sparse columns in a linear SVC", "grade", LinearSVC, {}, ONE_HOT, **TIGHT),
    *(single(f"native categories for {target}", target, HistGradientBoostingClassifier, BOOST, categorical_features=LABELS) for target in ("sold", "grade")),
    single("weighted native categories", "price", HistGradientBoostingRegressor, BOOST, weighted=True, categorical_features=LABELS),
    single("numbers named as categories", "price", HistGradientBoostingRegressor, {**BOOST, "categorical_features": [*LABELS, "floor"]}),
    single("categories by position", "price", HistGradientBoostingRegressor, {**BOOST, "categorical_features": [1, 2, 3]}),
    single("categories by flag", "price", HistGradientBoostingRegressor, {**BOOST, "categorical_features": [False, True, True, False]}),
    vote("sold", voting="soft"),
    vote("grade", voting="soft", weights=[2, 1, 3]),
    vote("grade", voting="hard"),
    vote("sold", voting="hard", weights=[1, 1, 2]),
    average_with_search,
]
