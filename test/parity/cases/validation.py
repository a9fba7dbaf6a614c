"""Cross-validation on a whole table, with every kind of fold, and searches over a list of grids."""

from sklearn import model_selection as selection
from sklearn.base import clone
from sklearn.linear_model import Ridge
from sklearn.metrics import accuracy_score, confusion_matrix, mean_absolute_error
from sklearn.neighbors import KNeighborsClassifier

from cases.experiments import FEATURES, SCORERS, STEPS, logistic, read, with_steps

NO_TEST_ROWS = {"test_size": 0}


def case(name, target, folds, cv, split=False, model=None, written=None, grids=None, rows=None):
    frame = read() if rows is None else read().query(f"size > {rows}")
    is_regression = target == "price"
    metrics = ["mae", "rmse"] if is_regression else ["accuracy"]
    model = with_steps(model or (Ridge() if is_regression else logistic()))
    x, y = frame[FEATURES], frame[target]
    splits = list(folds.split(x, y, frame["shop"]))
    scoring = {metric: SCORERS.get(metric, metric) for metric in metrics}
    search = selection.GridSearchCV(model, grids or {}, scoring=scoring, refit=metrics[0], cv=splits).fit(x, y)
    results, sign = search.cv_results_, -1 if is_regression else 1

    # As cross_val_predict, but where shuffle splits overlap, a row belongs to the first that holds it out.
    predicted = {}
    for fitted, held in splits:
        values = clone(search.best_estimator_).fit(x.iloc[fitted], y.iloc[fitted]).predict(x.iloc[held])
        predicted = {**dict(zip(held, values)), **predicted}
    truth, values = y.iloc[list(predicted)], list(predicted.values())

    data = {"path": "train.csv", "target": target, "drop": [name for name in frame.columns if name not in [*FEATURES, target]]}
    if rows is not None:
        data["filter"] = [{"column": "size", "op": ">", "value": rows}]
    written = written or {"type": "Ridge" if is_regression else "LogisticRegression"}
    return lambda: {
        "name": name,
        "pipeline": {"data": data, "split": split, "cv": cv, "steps": STEPS, "models": [written], "metrics": metrics},
        "rows": {"train": len(frame), "test": 0, "out_of_fold": len(predicted)},
        "best_index": search.best_index_,
        "search": sign * results[f"mean_test_{metrics[0]}"],
        "folds": {m: [sign * results[f"split{i}_test_{m}"][search.best_index_] for i in range(len(splits))] for m in metrics},
        "out_of_fold": (mean_absolute_error if is_regression else accuracy_score)(truth, values),
        "confusion": None if is_regression else confusion_matrix(truth, values),
    }


GROUPED = {**NO_TEST_ROWS, "group": "shop"}
SHUFFLED = {"kind": "shuffle-split", "folds": 4, "seed": 3}
NEIGHBOURS = {"type": "KNeighborsClassifier", "grid": [{"n_neighbors": [5, 15], "p": [1, 2]}, {"n_neighbors": [25], "impute.strategy": ["median", "constant"]}, {}]}
GRIDS = [{"model__n_neighbors": [5, 15], "model__p": [1, 2]}, {"model__n_neighbors": [25], "columns__numbers__impute__strategy": ["median", "constant"]}, {}]

CASES = [
    case("cross_val_score", "sold", selection.StratifiedKFold(5), {}),
    case("cross_val_score of a regression", "price", selection.KFold(5), {}),
    case("KFold on classes", "grade", selection.KFold(4, shuffle=True, random_state=2), {"folds": 4, "shuffle": True, "seed": 2, "stratify": False}),
    case("GroupKFold on classes", "sold", selection.GroupKFold(3), {"folds": 3, "stratify": False}, GROUPED),
    case("ShuffleSplit", "price", selection.ShuffleSplit(4, random_state=3), SHUFFLED),
    case("ShuffleSplit on classes", "sold", selection.ShuffleSplit(4, train_size=0.5, test_size=40, random_state=3), {**SHUFFLED, "stratify": False, "train_size": 0.5, "test_size": 40}),
    case("StratifiedShuffleSplit", "grade", selection.StratifiedShuffleSplit(4, test_size=0.3, random_state=3), {**SHUFFLED, "test_size": 0.3}),
    case("GroupShuffleSplit", "sold", selection.GroupShuffleSplit(4, random_state=3), SHUFFLED, GROUPED),
    case("LeaveOneOut", "price", selection.LeaveOneOut(), {"kind": "leave-one-out"}, rows=60),
    case("LeaveOneGroupOut", "sold", selection.LeaveOneGroupOut(), {"kind": "leave-one-out"}, GROUPED),
    case("a list of grids", "sold", selection.StratifiedKFold(5), {}, False, KNeighborsClassifier(), NEIGHBOURS, GRIDS),
]
