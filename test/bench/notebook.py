"""The peer of the sections `breadth` and `additions`: one fit in a notebook that has already imported its libraries.

    notebook.py table KIND ROWS COLUMNS CSV    writes a seeded table
    notebook.py fit JSON CSV                   reads, splits, fits and scores, and prints the seconds and the test score

JSON lists the steps and then the model, each as {"type": "linear_model.Ridge", "params": {…}}. A parameter may be such
an object too, or a list of them. A step with a "column" is given that column alone.
"""

import json
import sys
import time
import warnings
from importlib import import_module

import numpy as np
import pandas as pd

warnings.simplefilter("ignore")


def numbered(values):
    return pd.DataFrame(values).add_prefix("x")


def classes(rows, columns):
    from sklearn.datasets import make_classification

    x, y = make_classification(rows, columns, n_informative=columns // 2, random_state=0)
    return numbered(x.round(4)).assign(y=y)


def holes(rows, columns):
    table = classes(rows, columns)
    y = table.pop("y")
    return table.mask(np.random.default_rng(0).random(table.shape) < 0.05).assign(y=y)


def amounts(rows, columns):
    """Correlated columns, and a positive target."""
    random = np.random.default_rng(0)
    x = random.normal(size=(rows, columns)) + 0.5 * random.normal(size=(rows, 1))
    score = x @ random.normal(size=columns) / columns**0.5 + 0.5 * random.normal(size=rows)
    return numbered(x.round(4)).assign(y=np.exp(score / 3).round(4))


def categories(rows, columns):
    random = np.random.default_rng(0)
    codes = random.integers(500, size=(rows, columns))
    score = random.normal(size=500)[codes].sum(axis=1) + random.normal(size=rows)
    return numbered(codes).map("k{}".format).assign(y=(score > 0).astype(int))


def words(rows, length):
    """One column of text, whose words follow Zipf's law."""
    random = np.random.default_rng(0)
    codes = (50_000 ** random.random((rows, length))).astype(int)
    score = random.normal(size=50_000)[codes].sum(axis=1) + random.normal(size=rows)
    text = [" ".join(f"w{code}" for code in row) for row in codes]
    return pd.DataFrame({"x0": text, "y": (score > np.median(score)).astype(int)})


def build(spec):
    if isinstance(spec, list):
        return [build(item) for item in spec]
    if not isinstance(spec, dict):
        return spec
    module, name = spec["type"].rsplit(".", 1)
    params = {key: build(value) for key, value in spec.get("params", {}).items()}
    if "ngram_range" in params:
        params["ngram_range"] = tuple(params["ngram_range"])
    if "estimators" in params:
        params["estimators"] = [(type(member).__name__, member) for member in params["estimators"]]
    made = getattr(import_module(module if module == "lightgbm" else f"sklearn.{module}"), name)(**params)
    if "column" not in spec:
        return made
    return import_module("sklearn.compose").make_column_transformer((made, spec["column"]))


def fit(specs, path):
    from sklearn.base import is_classifier
    from sklearn.metrics import accuracy_score, r2_score
    from sklearn.model_selection import train_test_split
    from sklearn.pipeline import make_pipeline

    model = make_pipeline(*build(json.loads(specs)))
    start = time.perf_counter()
    x = pd.read_csv(path)
    y = x.pop("y")
    stratify = y if is_classifier(model) else None
    x_train, x_test, y_train, y_test = train_test_split(x, y, test_size=0.2, random_state=0, stratify=stratify)
    metric = accuracy_score if is_classifier(model) else r2_score
    metric(y_train, model.fit(x_train, y_train).predict(x_train))
    score = metric(y_test, model.predict(x_test))
    return {"seconds": time.perf_counter() - start, "score": score}


if __name__ == "__main__":
    if sys.argv[1] == "fit":
        print(json.dumps(fit(*sys.argv[2:])))
    else:
        kind, rows, columns, path = sys.argv[2:]
        make = {table.__name__: table for table in (classes, holes, amounts, categories, words)}[kind]
        make(int(rows), int(columns)).to_csv(path, index=False)
