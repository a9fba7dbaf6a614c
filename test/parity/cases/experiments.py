"""Whole experiments: a pipeline file beside the scikit-learn code that a tutorial would give for it."""

import io
import warnings

import numpy as np
import pandas as pd
from sklearn import model_selection as selection
from sklearn.compose import ColumnTransformer
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import confusion_matrix, get_scorer
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC

warnings.simplefilter("ignore")

FEATURES = ["size", "age", "kind"]
SCORERS = {"rmse": "neg_root_mean_squared_error", "mae": "neg_mean_absolute_error", "log_loss": "neg_log_loss"}


def table(seed, rows):
    random = np.random.RandomState(seed)
    size, age, kind = random.normal(50, 10, rows), random.gamma(3, 4, rows), random.choice(list("abc"), rows)
    signal = (size - 50) / 10 - (age - 12) / 8 + (kind == "b")
    frame = pd.DataFrame({"size": size.round(3), "age": age.round(3), "kind": kind})
    frame.loc[random.rand(rows) < 0.1, "age"] = np.nan
    frame["shop"] = [f"s{number:02}" for number in random.randint(0, 20, rows)]
    frame["day"] = (pd.Timestamp("2024-01-01") + pd.to_timedelta(random.randint(0, 120, rows), "D")).strftime("%Y-%m-%d")
    frame["sold"] = np.where(signal + random.logistic(size=rows) > 1, "yes", "no")
    frame["grade"] = np.digitize(signal + random.normal(size=rows), [-0.5, 1]) * 5 + 1
    frame["price"] = np.exp(signal / 2 + random.normal(3, 0.3, rows)).round(2)
    return pd.concat([frame, frame.head(12)]).to_csv(index=False)


FILES = {"train.csv": table(0, 220), "test.csv": table(1, 50)}
STEPS = [{"type": "SimpleImputer", "name": "impute"}, {"type": "StandardScaler"}, {"type": "OneHotEncoder"}]


def read(name="train.csv"):
    return pd.read_csv(io.StringIO(FILES[name]))


def with_steps(model):
    numbers = Pipeline([("impute", SimpleImputer()), ("scale", StandardScaler())])
    columns = ColumnTransformer([("numbers", numbers, FEATURES[:2]), ("kinds", OneHotEncoder(handle_unknown="ignore"), ["kind"])])
    return Pipeline([("columns", columns), ("model", model)])


def case(name, target, train, test, model, written, metrics, cv, grid=None, data=None, **settings):
    scoring = {metric: SCORERS.get(metric, metric) for metric in metrics}
    if train[target].nunique() == 3:
        scoring = {metric: {"f1": "f1_macro", "recall": "recall_macro", "roc_auc": "roc_auc_ovr"}.get(scorer, scorer) for metric, scorer in scoring.items()}
    labels = (lambda frame: frame[target] == "yes") if target == "sold" else (lambda frame: frame[target])
    search = selection.GridSearchCV(with_steps(model), grid or {}, scoring=scoring, refit=metrics[0], cv=cv)
    search.fit(train[FEATURES], labels(train), groups=train["shop"])
    results, best = search.cv_results_, search.best_index_
    sign = {metric: -1 if metric in SCORERS else 1 for metric in metrics}
    scores = lambda frame: {m: sign[m] * get_scorer(scoring[m])(search.best_estimator_, frame[FEATURES], labels(frame)) for m in metrics}
    others = [column for column in read().columns if column not in [*FEATURES, target]]
    return {
        "name": name,
        "pipeline": {"data": {"path": "train.csv", "target": target, "drop": others, **(data or {})}, "steps": STEPS, "models": [written], "metrics": metrics, **settings},
        "rows": {"train": len(train), "test": len(test)},
        "best_index": best,
        "search": {m: sign[m] * results[f"mean_test_{m}"] for m in metrics},
        "cv": {m: [sign[m] * results[f"mean_test_{m}"][best], results[f"std_test_{m}"][best]] for m in metrics},
        "train": scores(train),
        "test": scores(test),
        "confusion": None if target == "price" else confusion_matrix(labels(test), search.predict(test[FEATURES])),
    }


def logistic():
    return LogisticRegression(tol=1e-12, max_iter=10_000, solver="newton-cholesky")


def held_out(frame, target, seed=0, **sizes):
    return selection.train_test_split(frame, random_state=seed, stratify=None if target == "price" else frame[target], **(sizes or {"test_size": 0.2}))


def step_search():
    written = {"type": "LogisticRegression", "grid": {"C": [0.01, 1], "impute.strategy": ["mean", "median", "constant"]}}
    grid = {"model__C": [0.01, 1], "columns__numbers__impute__strategy": ["mean", "median", "constant"]}
    metrics = ["log_loss", "roc_auc", "average_precision", "precision"]
    return case("a search over a step, led by a loss", "sold", *held_out(read(), "sold"), logistic(), written, metrics, 5, grid)


def repeated_folds():
    written = {"type": "KNeighborsClassifier", "params": {"weights": "distance"}, "grid": {"n_neighbors": [3, 9, 27]}}
    frame = read().drop_duplicates([*FEATURES, "grade"])
    cv = selection.RepeatedStratifiedKFold(n_splits=3, n_repeats=2, random_state=4)
    model, grid = KNeighborsClassifier(weights="distance"), {"model__n_neighbors": [3, 9, 27]}
    made = case("numbered classes, repeats and no duplicates", "grade", *held_out(frame, "grade", 9), model, written, ["f1", "roc_auc", "balanced_accuracy"], cv, grid, {"drop_duplicates": True}, split={"seed": 9})
    made["pipeline"]["cv"] = {"folds": 3, "repeats": 2, "seed": 4}
    return made


def filtered_sample():
    frame = read().query("size > 40 and kind != 'c'")
    sample = held_out(frame, "sold", 2, train_size=100)[0]
    conditions = [{"column": "size", "op": ">", "value": 40}, {"column": "kind", "op": "!=", "value": "c"}]
    written = {"type": "SVC", "params": {"tol": 1e-9}}
    return case("a filter, a sample and a decision function", "sold", *held_out(sample, "sold", 2, train_size=0.7), SVC(tol=1e-9), written, ["accuracy", "roc_auc"], 5, None, {"filter": conditions}, split={"sample": 100, "seed": 2, "train_size": 0.7})


def grouped(target, model, written, metrics, cv):
    frame = read()
    train, test = next(selection.GroupShuffleSplit(1, test_size=0.2, random_state=3).split(frame, groups=frame["shop"]))
    return case(f"groups for {target}", target, frame.iloc[train], frame.iloc[test], model, written, metrics, cv, split={"group": "shop", "seed": 3})


def time_order():
    frame = read().sort_values("day", kind="stable").assign(price=lambda rows: np.log1p(rows["price"]))
    train, test = selection.train_test_split(frame, test_size=0.2, shuffle=False)
    written = {"type": "Ridge", "grid": {"alpha": {"logspace": [-1, 2, 4]}}}
    grid = {"model__alpha": np.logspace(-1, 2, 4)}
    return case("time order and a log target", "price", train, test, Ridge(), written, ["rmse", "r2", "mae"], selection.TimeSeriesSplit(5), grid, {"target_transform": "log1p"}, split={"order": "day"})


def test_file():
    made = case("a test file and shuffled folds", "price", read(), read("test.csv"), Ridge(), {"type": "Ridge"}, ["r2"], selection.KFold(4, shuffle=True, random_state=8), split={"path": "test.csv"})
    made["pipeline"]["cv"] = {"folds": 4, "shuffle": True, "seed": 8}
    return made


def fixed_threshold():
    parts = held_out(read(), "sold")
    written = {"type": "LogisticRegression", "threshold": 0.3}
    plain, cut = (case("a fixed threshold", "sold", *parts, model, written, ["recall", "accuracy"], 5) for model in (logistic(), selection.FixedThresholdClassifier(logistic(), threshold=0.3)))
    return {**cut, "cv": plain["cv"], "cv_at_threshold": cut["cv"]}


CASES = [
    lambda: {"files": FILES},
    step_search,
    repeated_folds,
    filtered_sample,
    lambda: grouped("sold", logistic(), {"type": "LogisticRegression"}, ["roc_auc", "f1"], selection.StratifiedGroupKFold(5)),
    lambda: grouped("price", Ridge(), {"type": "Ridge"}, ["mae"], selection.GroupKFold(5)),
    time_order,
    test_file,
    fixed_threshold,
]
