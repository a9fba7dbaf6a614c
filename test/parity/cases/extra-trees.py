"""Extra trees, which agree with scikit-learn's in distribution."""

from harness import in_distribution
from tree_cases import drawn, typed

FEW = {"n_estimators": 10}
MAIN = ["binary", "multiclass", "regression"]
VARIATIONS = [{}, {"min_samples_leaf": 5, "max_features": 0.5}, {"bootstrap": True, "max_samples": 0.7}, {"max_leaf_nodes": 12}]

CASES = [
    *(drawn("ExtraTrees", dataset, {**FEW, **params}) for dataset in MAIN for params in VARIATIONS),
    *(drawn("ExtraTrees", kind + task, FEW) for kind in ("missing", "collinear") for task in ("", "_multiclass", "_regression")),
    *(in_distribution(typed("ExtraTrees", dataset), dataset, {**FEW, "min_samples_leaf": 4}, weighted=True) for dataset in MAIN),
    drawn("ExtraTrees", "multiclass", {**FEW, "criterion": "entropy", "class_weight": "balanced", "max_depth": 4}),
    drawn("ExtraTrees", "imbalanced", {**FEW, "class_weight": "balanced", "min_samples_leaf": 4}),
    drawn("ExtraTrees", "regression", {**FEW, "criterion": "absolute_error", "max_depth": 4}),
    drawn("ExtraTrees", "wide", FEW),
]
