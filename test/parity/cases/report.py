"""What the report computes from predictions: curves, tables, intervals and importances."""

import numpy as np
import pandas as pd
from sklearn import metrics
from sklearn.calibration import calibration_curve
from sklearn.compose import make_column_transformer
from sklearn.inspection import permutation_importance
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.model_selection import StratifiedKFold, cross_val_predict, train_test_split
from sklearn.neighbors import KNeighborsClassifier, KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

from harness import load


def predictions(dataset):
    """Two models' predictions of the test rows. Two decimals, and ten neighbours, make many ties."""
    x, y = load(dataset, "train")
    held, truth = load(dataset, "test")
    if dataset == "regression":
        return truth, [{"values": m.fit(x, y).predict(held).round(3)} for m in (LinearRegression(), KNeighborsRegressor())]
    found = []
    for model in (LogisticRegression(), KNeighborsClassifier(10)):
        p = model.fit(x, y).predict_proba(held).round(2)
        p[np.arange(len(p)), p.argmax(axis=1)] += 1 - p.sum(axis=1)
        found.append({"values": p.argmax(axis=1), "probabilities": p.round(2)})
    return np.searchsorted(model.classes_, truth), found


def flat(prediction):
    return {key: value.ravel() for key, value in prediction.items()}


def lines(y, values, labels):
    report = lambda average: metrics.precision_recall_fscore_support(y, values, labels=labels if average is None else None, average=average, zero_division=0)
    return {"classes": np.array(report(None)).T, "macro": report("macro")[:3], "weighted": report("weighted")[:3]}


def curves(dataset, which):
    def run():
        y, found = predictions(dataset)
        p = found[which]["probabilities"]
        classes = []
        for k in range(p.shape[1]):
            fpr, tpr, _ = metrics.roc_curve(y == k, p[:, k], drop_intermediate=False)
            precision, recall, _ = metrics.precision_recall_curve(y == k, p[:, k])
            observed, predicted = calibration_curve(y == k, p[:, k], n_bins=10)
            classes.append({
                "roc": np.c_[fpr, tpr].round(6),
                "precisionRecall": np.c_[recall, precision][::-1].round(6),
                "roc_auc": metrics.roc_auc_score(y == k, p[:, k]),
                "average_precision": metrics.average_precision_score(y == k, p[:, k]),
                "observed": observed,
                "predicted": predicted,
            })
        case = {"check": "curves", "name": f"{dataset} {which}", "y": y, "prediction": flat(found[which]), "classes": classes}
        if p.shape[1] > 2:
            grid = np.linspace(0, 1, 201)
            case["macro_auc"] = metrics.roc_auc_score(y, p, multi_class="ovr")
            case["macro_roc"] = np.mean([np.interp(grid, *each["roc"].T) for each in classes], axis=0).round(6)
        return {**case, "report": lines(y, found[which]["values"], range(p.shape[1]))}

    return run


def absent_class():
    y, values = np.array([0, 0, 1, 1, 1, 3]), np.array([0, 1, 1, 1, 0, 1])
    return {"check": "absent", "y": y, "values": values, "report": lines(y, values, range(4))}


def thresholds(positive):
    def run():
        y, (prediction, _) = predictions("binary")
        p = prediction["probabilities"][:, positive]
        table = [metrics.confusion_matrix(y, np.where(p > step / 100, positive, 1 - positive)) for step in range(101)]
        return {"check": "thresholds", "positive": positive, "y": y, "probabilities": p, "table": table}

    return run


def scores(y, prediction, rows):
    y, values = y[rows], prediction["values"][rows]
    if "probabilities" not in prediction:
        return {"r2": metrics.r2_score(y, values), "rmse": metrics.root_mean_squared_error(y, values), "mae": metrics.mean_absolute_error(y, values)}
    p = prediction["probabilities"][rows]
    two = p.shape[1] == 2
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(y, values, average="binary" if two else "macro", zero_division=0)
    ranked = (y, p[:, 1]) if two else (np.eye(p.shape[1])[y], p)
    return {
        "accuracy": metrics.accuracy_score(y, values),
        "balanced_accuracy": metrics.balanced_accuracy_score(y, values),
        "precision": precision,
        "recall": recall,
        "f1": f1,
        "roc_auc": metrics.roc_auc_score(*ranked),
        "average_precision": metrics.average_precision_score(*ranked),
        "log_loss": metrics.log_loss(y, p),
    }


def bootstrap(dataset):
    def run():
        y, (a, b) = predictions(dataset)
        gap = lambda rows: pd.Series(scores(y, a, rows)) - pd.Series(scores(y, b, rows))
        random = np.random.RandomState(0)
        draws = pd.DataFrame([gap(random.randint(len(y), size=len(y))) for _ in range(2000)])
        whole = gap(np.arange(len(y)))
        expected = {name: [whole[name], *np.percentile(draws[name], [2.5, 97.5])] for name in whole.index}
        return {"check": "bootstrap", "name": dataset, "y": y, "candidate": flat(a), "reference": flat(b), "expected": expected}

    return run


def whole_run(task):
    """From a table with a category to the importances, coefficients and out-of-fold matrix of its run."""

    def run():
        random = np.random.RandomState(11)
        table = pd.DataFrame(random.normal(size=(150, 3)).round(2), columns=["a", "b", "noise"])
        table["kind"] = random.choice(["p", "q", "r"], len(table))
        score = 2 * table.a - table.b + 1.5 * (table.kind == "q") + random.normal(size=len(table))
        is_classes = task == "classification"
        y = pd.Series(np.where(score > 0.5, "yes", "no")) if is_classes else score.round(2)
        x_train, x_test, y_train, y_test = train_test_split(table, y, test_size=0.2, random_state=0, stratify=y if is_classes else None)
        encode = make_column_transformer((OneHotEncoder(drop="first"), ["kind"]), remainder="passthrough", verbose_feature_names_out=False)
        model = make_pipeline(encode, LogisticRegression(tol=1e-12, max_iter=10_000) if is_classes else LinearRegression()).fit(x_train, y_train)
        scoring = "roc_auc" if is_classes else "neg_root_mean_squared_error"
        found = permutation_importance(model, x_test, y_test, scoring=scoring, n_repeats=5, random_state=0)
        case = {
            "check": "run",
            "name": task,
            "csv": table.assign(y=y).to_csv(index=False, lineterminator="\n"),
            "importance": {name: [mean, std] for name, mean, std in zip(table, found.importances_mean, found.importances_std)},
            "coefficients": dict(zip(encode.get_feature_names_out(), model[-1].coef_.ravel())),
            "intercept": np.ravel(model[-1].intercept_)[0],
        }
        if is_classes:
            p = cross_val_predict(model, x_train, y_train, cv=StratifiedKFold(5), method="predict_proba")[:, 1]
            case["out_of_fold_at_0.3"] = metrics.confusion_matrix(y_train == "yes", p > 0.3)
            alarms = (y_train == "no").to_numpy() & (p > 0.3)
            case["false_alarm_lines"] = x_train.index[alarms][np.argsort(-p[alarms])].to_numpy() + 2
        else:
            residuals = y_test - model.predict(x_test)
            case["residuals"] = [residuals.mean(), residuals.std(ddof=0)]
            case["largest_error_lines"] = residuals.abs().nlargest(10).index.to_numpy() + 2
        return case

    return run


CASES = [
    *(curves(dataset, which) for dataset in ("binary", "imbalanced", "multiclass") for which in (0, 1)),
    absent_class,
    thresholds(0),
    thresholds(1),
    *(bootstrap(dataset) for dataset in ("binary", "multiclass", "regression")),
    whole_run("classification"),
    whole_run("regression"),
]
