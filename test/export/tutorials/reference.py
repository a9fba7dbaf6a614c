"""Five examples from scikit-learn's documentation and online course.

    python reference.py tables FOLDER   writes the tables that the pipeline files beside this one read
    python reference.py                 runs the examples, and writes what they print to printed.json
"""

import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import sklearn
from sklearn import datasets
from sklearn.compose import make_column_selector, make_column_transformer
from sklearn.decomposition import PCA
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import SVC

HERE = Path(__file__).resolve().parent
ADULT = HERE.parents[3] / "shared" / "data"
ADULT_COLUMNS = """age workclass fnlwgt education education-num marital-status occupation relationship race sex
capital-gain capital-loss hours-per-week native-country target""".split()


def table(name):
    if name != "adult":
        return getattr(datasets, f"load_{name}")(as_frame=True).frame
    # The course's copy is the UCI test file followed by the training file.
    rows = pd.concat(pd.read_csv(ADULT / f"adult_{part}.csv", names=ADULT_COLUMNS) for part in ("test", "train"))
    return rows.assign(target=rows["target"].str.rstrip("."))


def features_and_target(name):
    rows = table(name)
    return rows.drop(columns="target"), rows["target"]


def getting_started():
    X, held, y, truth = train_test_split(*features_and_target("iris"), random_state=0)
    return make_pipeline(StandardScaler(), LogisticRegression(random_state=0)).fit(X, y).score(held, truth)


def cross_validation():
    model = SVC(kernel="linear", C=1, random_state=42)
    return cross_val_score(model, *features_and_target("iris"), cv=5, scoring="f1_macro").tolist()


def pca_and_logistic(**solving):
    grid = {"pca__n_components": [5, 20, 30, 40, 50, 64], "logisticregression__C": np.logspace(-4, 4, 5)}
    search = GridSearchCV(make_pipeline(PCA(), LogisticRegression(max_iter=10000, **solving)), grid)
    search.fit(*features_and_target("digits"))
    return {"score": search.best_score_, **{key.split("__")[1]: value for key, value in search.best_params_.items()}}


def gradient_boosting(seed):
    X, held, y, truth = train_test_split(*features_and_target("diabetes"), test_size=0.1, random_state=13)
    settings = {"n_estimators": 500, "max_depth": 4, "min_samples_split": 5, "learning_rate": 0.01}
    return ((GradientBoostingRegressor(**settings, random_state=seed).fit(X, y).predict(held) - truth) ** 2).mean()


def mixed_columns(**solving):
    X, y = features_and_target("adult")
    prepare = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), make_column_selector(dtype_exclude="number")),
        (StandardScaler(), make_column_selector(dtype_include="number")),
    )
    model = make_pipeline(prepare, LogisticRegression(max_iter=500, **solving))
    return cross_val_score(model, X.drop(columns=["fnlwgt", "education-num"]), y, cv=5).tolist()


if sys.argv[1:2] == ["tables"]:
    for name in ["iris", "digits", "diabetes"] + ["adult"] * ADULT.is_dir():
        table(name).to_csv(Path(sys.argv[2]) / f"{name}.csv", index=False)
else:
    printed = {
        "sklearn": sklearn.__version__,
        "getting-started": getting_started(),
        "cross-validation": cross_validation(),
        "pca-and-logistic": pca_and_logistic(tol=0.1),
        "pca-and-logistic, converged": pca_and_logistic(tol=1e-10, solver="newton-cholesky"),
        "gradient-boosting": [gradient_boosting(seed) for seed in range(10)],
        "mixed-columns": mixed_columns(),
        "mixed-columns, converged": mixed_columns(tol=1e-10, solver="newton-cholesky"),
    }
    (HERE / "printed.json").write_text(json.dumps(printed, indent=2) + "\n")
