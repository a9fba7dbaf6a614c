"""scikit-learn's side of the quality benchmark.

    quality_peer.py tables FOLDER     writes the data sets that ship with scikit-learn
    quality_peer.py score SETUP       prints the cross-validation winner's test score, given a JSON description
"""

import json
import sys
import warnings
from pathlib import Path

import pandas as pd
from sklearn import datasets, ensemble, linear_model
from sklearn.compose import ColumnTransformer, make_column_selector
from sklearn.impute import SimpleImputer
from sklearn.metrics import get_scorer
from sklearn.model_selection import cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

warnings.simplefilter("ignore")


def write_tables(folder):
    for name in ["breast_cancer", "wine", "digits", "diabetes", "iris"]:
        getattr(datasets, f"load_{name}")(as_frame=True).frame.to_csv(Path(folder) / f"{name}.csv", index=False)


def read(setup):
    """The same rows and the same columns as mlpipe's run, so that neither side is handed a leak."""
    frame = pd.read_csv(
        setup["path"],
        header=0 if setup["header"] else None,
        names=setup["columns"],
        skipinitialspace=True,
        keep_default_na=False,
        na_values=["", "NA", "N/A", "NaN", "?"],
    )
    target = setup["target"]
    frame = frame[frame[target].notna() & ~frame[target].isin(setup["rare_classes"])]
    return frame[setup["features"]], frame[target]


def with_steps(model):
    numbers = make_pipeline(SimpleImputer(strategy="median"), StandardScaler())
    categories = OneHotEncoder(handle_unknown="ignore", max_categories=50, sparse_output=False)
    columns = ColumnTransformer(
        [
            ("numbers", numbers, make_column_selector(dtype_include="number")),
            ("categories", categories, make_column_selector(dtype_exclude="number")),
        ]
    )
    return make_pipeline(columns, model)


def score(setup):
    x, y = read(setup)
    classifies = setup["task"] == "classification"
    if setup.get("sample"):
        x, _, y, _ = train_test_split(
            x, y, train_size=setup["sample"], random_state=setup["seed"], stratify=y if classifies else None
        )
    x_train, x_test, y_train, y_test = train_test_split(
        x, y, test_size=0.2, random_state=setup["seed"], stratify=y if classifies else None
    )
    kind = "Classifier" if classifies else "Regressor"
    models = {
        "Linear": linear_model.LogisticRegression(max_iter=1000) if classifies else linear_model.LinearRegression(),
        "Forest": getattr(ensemble, f"RandomForest{kind}")(random_state=0),
        "Boosting": getattr(ensemble, f"HistGradientBoosting{kind}")(random_state=0),
    }
    metric = "r2" if not classifies else "roc_auc" if y.nunique() == 2 else "roc_auc_ovr"
    means = {
        name: cross_val_score(with_steps(model), x_train, y_train, scoring=metric, n_jobs=setup.get("jobs", -1)).mean()
        for name, model in models.items()
    }
    winner = pd.Series(means).idxmax()
    fitted = with_steps(models[winner]).fit(x_train, y_train)
    return {"winner": winner, "score": get_scorer(metric)(fitted, x_test, y_test), "test_rows": len(y_test)}


if __name__ == "__main__":
    if sys.argv[1] == "tables":
        write_tables(sys.argv[2])
    else:
        print(json.dumps(score(json.loads(sys.argv[2]))))
