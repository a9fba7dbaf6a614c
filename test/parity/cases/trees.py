"""Decision trees, bagging and forests. The last two draw the same rows as scikit-learn's for a seed."""

import warnings

from tree_cases import drawn, settled

warnings.filterwarnings("ignore", ".*friedman_mse", FutureWarning)

SMALL = {"max_depth": 3, "min_samples_leaf": 8}
GROWTH = [
    {"max_depth": 2},
    {"min_samples_split": 70},
    {"min_samples_split": 0.3},
    {"min_samples_leaf": 15},
    {"min_samples_leaf": 0.07},
    {"min_weight_fraction_leaf": 0.11},
    {"max_leaf_nodes": 7},
]


def variations(dataset):
    """Each parameter that all three kinds share, away from its default."""
    if "regression" in dataset:
        criteria, price = ["friedman_mse", "absolute_error"], 0.15
        weights = []
    else:
        criteria, price = ["entropy", "log_loss"], 0.02
        weights = ["balanced", {"binary": {"yes": 3.3}, "multiclass": {"a": 0.4, "c": 2.7, "d": 0}}[dataset]]
    return [
        *GROWTH,
        {"min_impurity_decrease": price},
        {"ccp_alpha": price},
        *({**SMALL, "criterion": criterion} for criterion in criteria),
        {"criterion": criteria[1], "ccp_alpha": 2 * price},
        *({**SMALL, "class_weight": weight} for weight in weights),
        *({"criterion": "entropy", "min_impurity_decrease": 2 * price, "class_weight": weight} for weight in weights),
    ]


MAIN = ["binary", "multiclass", "regression"]
OTHERS = [kind + task for kind in ("missing", "collinear", "unscaled") for task in ("", "_multiclass", "_regression")]
FEW = {"n_estimators": 3}
EVERY_FEATURE = {**FEW, "max_features": None}

CASES = [
    *(drawn(kind, dataset, {}) for kind in ("DecisionTree", "Bagging", "RandomForest") for dataset in MAIN),
    *(
        settled(kind, dataset, {**base, **params})
        for kind, base in (("DecisionTree", {}), ("Bagging", FEW), ("RandomForest", EVERY_FEATURE))
        for dataset in MAIN
        for params in variations(dataset)
    ),
    *(
        case
        for dataset in OTHERS
        for case in (
            settled("DecisionTree", dataset, SMALL),
            settled("DecisionTree", dataset, {"min_samples_leaf": 12}),
            settled("Bagging", dataset, {**FEW, **SMALL}),
            drawn("RandomForest", dataset, {"n_estimators": 20}),
        )
    ),
    *(
        case
        for dataset in MAIN
        for case in (
            *(drawn("DecisionTree", dataset, {**SMALL, "max_features": form}) for form in ("sqrt", "log2", 1, 4, 0.5)),
            *(drawn("RandomForest", dataset, {"n_estimators": 20, "max_features": form}) for form in ("log2", 1, 0.7)),
            *(drawn("Bagging", dataset, {"max_features": form}) for form in ("sqrt", 2, 0.7)),
            drawn("DecisionTree", dataset, {"splitter": "random", "min_samples_leaf": 3}),
            drawn("Bagging", dataset, {"bootstrap_features": True}),
            drawn("RandomForest", dataset, {"n_estimators": 20, "bootstrap": False, "max_features": 2}),
            settled("Bagging", dataset, {**FEW, **SMALL, "bootstrap": False, "max_samples": 0.6}),
            settled("Bagging", dataset, {**FEW, **SMALL, "max_samples": 300}),
            settled("RandomForest", dataset, {**EVERY_FEATURE, **SMALL, "max_samples": 0.8}),
            settled("RandomForest", dataset, {**EVERY_FEATURE, **SMALL, "max_samples": 300}),
        )
    ),
    *(
        settled("RandomForest", dataset, {**EVERY_FEATURE, **SMALL, "class_weight": weight, "bootstrap": bootstrap})
        for dataset in ("imbalanced", "multiclass")
        for weight in ("balanced", "balanced_subsample")
        for bootstrap in (True, False)
    ),
    drawn("DecisionTree", "missing", {"splitter": "random", "min_samples_leaf": 3}),
    drawn("RandomForest", "wide", {"n_estimators": 20}),
    drawn("RandomForest", "wide_regression", {"n_estimators": 20}),
    settled("DecisionTree", "missing_regression", {**SMALL, "criterion": "absolute_error"}),
]
