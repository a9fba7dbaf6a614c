"""What a file in cases/ uses to list its CASES. Each case is a function that fits scikit-learn and returns a fixture."""

from functools import cache

import numpy as np
from sklearn.metrics import accuracy_score, r2_score
from sklearn.utils import all_estimators

from datasets import make_datasets

# Predictions are stored for this many test rows.
STORED_ROWS = 30

shared_datasets = cache(make_datasets)


@cache
def _estimators():
    return dict(all_estimators())


def load(dataset, part):
    """`x` and `y` of a data set's "train" or "test" rows. Class labels are text."""
    data = shared_datasets()[dataset]
    x, y = np.array(data[part]["columns"]).T, np.array(data[part]["y"])
    return x, np.array(data["classes"], dtype=object)[y] if data["classes"] else y


def _fit(model_type, dataset, arguments, build, weighted=False):
    arguments = {name: value for name, value in arguments.items() if value is not OMIT}
    x, y = load(dataset, "train")
    weights = {"sample_weight": row_weights(len(y))} if weighted else {}
    return (build or _estimators()[model_type])(**arguments).fit(x, y, **weights)


def row_weights(rows):
    """Uneven, with a few of 0. harness.ts has the same formula."""
    row = np.arange(rows)
    return np.where(row % 23 == 5, 0, 0.2 + 3 * (row * row * 0.6180339887 % 1) ** 2)


def _outputs(model, x):
    if not hasattr(model, "classes_"):
        return {"values": model.predict(x)}
    values = np.searchsorted(model.classes_, model.predict(x))
    if hasattr(model, "predict_proba"):
        return {"values": values, "probabilities": model.predict_proba(x).ravel()}
    return {"values": values, "decision": model.decision_function(x).ravel()}


# As a value in `reference`: do not pass this parameter to scikit-learn.
OMIT = object()


def exact(model_type, dataset, params=None, *, reference=None, build=None, tolerance=None, extra=None, note=None, weighted=False):
    """A case whose predictions must match row for row.

    `params` go to both sides and `reference` to scikit-learn alone (a tight `tol`, say). `build` replaces the
    estimator's class. `extra(model)` returns further values for the family's own checks.
    """

    def run():
        model = _fit(model_type, dataset, {**(params or {}), **(reference or {})}, build, weighted)
        case = {"type": model_type, "dataset": dataset, "params": params or {}, "tolerance": tolerance, "note": note}
        case["expected"] = _outputs(model, load(dataset, "test")[0][:STORED_ROWS])
        case["weighted"] = weighted or None
        case["extra"] = extra and extra(model)
        return {key: value for key, value in case.items() if value is not None}

    return run


def in_distribution(model_type, dataset, params=None, *, reference=None, build=None, seeds=30, note=None, weighted=False):
    """A case for a model that draws random numbers: the mean and spread, over seeds, of its test score
    (accuracy or R²) and of each stored output (probabilities, else decision scores, else values)."""

    def run():
        x, y = load(dataset, "test")
        scores, outputs = [], []
        for seed in range(seeds):
            model = _fit(model_type, dataset, {**(params or {}), **(reference or {}), "random_state": seed}, build, weighted)
            scores.append((accuracy_score if hasattr(model, "classes_") else r2_score)(y, model.predict(x)))
            outputs.append(list(_outputs(model, x[:STORED_ROWS]).values())[-1])
        short = np.vectorize(lambda value: float(f"{value:.6g}"))
        spread = lambda draws: {"mean": short(np.mean(draws, axis=0)), "std": short(np.std(draws, axis=0, ddof=1))}
        distribution = {"seeds": seeds, "score": spread(scores), "outputs": spread(outputs)}
        case = {"type": model_type, "dataset": dataset, "params": params or {}, "distribution": distribution}
        return {**case, **({"note": note} if note else {}), **({"weighted": True} if weighted else {})}

    return run
