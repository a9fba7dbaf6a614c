"""The other side of the benchmark: a pipeline file's experiment as a competent user would write it.

    peer.py sklearn|lightgbm PIPELINE    from CSV to scores, on all cores
    peer.py read CSV                     pandas' read_csv alone

It covers what the benchmark's pipelines use, imports only what each needs, and prints JSON.
"""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

MODULES = {
    "KNeighborsClassifier": "neighbors",
    "SVC": "svm",
    "RandomForestClassifier": "ensemble",
    "HistGradientBoostingClassifier": "ensemble",
    "LogisticRegression": "linear_model",
}


def read(path):
    start = time.perf_counter()
    table = pd.read_csv(path)
    return {"rows": len(table), "seconds": time.perf_counter() - start}


def split_rows(x, y, split):
    from sklearn.model_selection import train_test_split
    from sklearn.utils import resample

    x_train, x_test, y_train, y_test = train_test_split(
        x,
        y,
        test_size=split.get("test_size", 0.2),
        random_state=split.get("seed", 0),
        stratify=y if split.get("stratify", True) else None,
    )
    if "undersample" in split:
        classes = [np.flatnonzero(y_train == label) for label in np.unique(y_train)]
        size, seed = min(map(len, classes)), split["undersample"]["seed"]
        cut = lambda rows: resample(rows, replace=False, n_samples=size, random_state=seed)
        rows = np.concatenate([cut(rows) if len(rows) > size else rows for rows in classes])
        x_train, y_train = x_train.iloc[rows], y_train[rows]
    return x_train, x_test, y_train, y_test


def make_step(step, categorical):
    from sklearn.compose import ColumnTransformer
    from sklearn.preprocessing import OneHotEncoder, OrdinalEncoder, StandardScaler

    if step["type"] == "StandardScaler":
        return StandardScaler()
    encoder = {
        "OneHotEncoder": OneHotEncoder(handle_unknown="ignore", sparse_output=False),
        "OrdinalEncoder": OrdinalEncoder(handle_unknown="use_encoded_value", unknown_value=-1),
    }[step["type"]]
    return ColumnTransformer([("encode", encoder, categorical)], remainder="passthrough")


def make_model(library, spec):
    params = spec.get("params", {})
    if library == "lightgbm":
        from lightgbm import LGBMClassifier

        # Its other defaults are those of HistGradientBoostingClassifier.
        return LGBMClassifier(n_estimators=params.get("max_iter", 100), random_state=0, verbose=-1)
    model = getattr(import_module(f"sklearn.{MODULES[spec['type']]}"), spec["type"])(**params)
    if "random_state" in model.get_params():
        model.set_params(random_state=0)
    if spec["type"] == "RandomForestClassifier" and "grid" not in spec:
        model.set_params(n_jobs=-1)
    return model


def grid_values(values):
    if isinstance(values, list):
        return values
    [(kind, arguments)] = values.items()
    return {"range": np.arange, "linspace": np.linspace, "logspace": np.logspace}[kind](*arguments).tolist()


def scores(model, x, y):
    """The metrics of mlpipe's record. A model with probabilities predicts only once."""
    from sklearn import metrics

    binary = len(model.classes_) == 2
    if hasattr(model, "predict_proba"):
        ranking = model.predict_proba(x)
        predicted = ranking.argmax(axis=1)
        found = {"log_loss": metrics.log_loss(y, ranking)}
        ranking = ranking[:, 1] if binary else ranking
    else:
        ranking, predicted, found = model.decision_function(x), model.predict(x), {}
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(
        y, predicted, average="binary" if binary else "macro", zero_division=0
    )
    return found | {
        "accuracy": metrics.accuracy_score(y, predicted),
        "balanced_accuracy": metrics.balanced_accuracy_score(y, predicted),
        "precision": precision,
        "recall": recall,
        "f1": f1,
        "roc_auc": metrics.roc_auc_score(y, ranking, multi_class="ovr"),
        "average_precision": metrics.average_precision_score(y, ranking),
    }


def run(library, path):
    from sklearn.model_selection import GridSearchCV
    from sklearn.pipeline import Pipeline

    file = json.loads(Path(path).read_text(encoding="utf-8"))
    data, [spec] = file["data"], file["models"]
    x = pd.read_csv(Path(path).parent / data["path"])
    y = pd.factorize(x.pop(data["target"]), sort=True)[0]
    declared = data.get("types", {})
    categorical = [name for name in x if declared.get(name) == "categorical" or x[name].dtype.kind not in "if"]
    x_train, x_test, y_train, y_test = split_rows(x, y, file["split"])
    del x

    steps = [(step["type"], make_step(step, categorical)) for step in file["steps"]]
    model = Pipeline([*steps, ("model", make_model(library, spec))])
    if "grid" in spec:
        grid = {f"model__{name}": grid_values(values) for name, values in spec["grid"].items()}
        scoring = file["metrics"]
        model = GridSearchCV(model, grid, scoring=scoring, refit=scoring[0], cv=file["cv"]["folds"], n_jobs=-1)
    model.fit(x_train, y_train)
    return {
        "best_params": getattr(model, "best_params_", {}),
        "train": scores(model, x_train, y_train),
        "test": scores(model, x_test, y_test),
    }


if __name__ == "__main__":
    command, path = sys.argv[1:]
    print(json.dumps(read(path) if command == "read" else run(command, path)))
