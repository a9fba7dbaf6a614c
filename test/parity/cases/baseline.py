from harness import exact, in_distribution

CASES = [
    *(
        case
        for dataset, label in (("imbalanced", "yes"), ("multiclass", "c"))
        for case in (
            exact("DummyClassifier", dataset),
            exact("DummyClassifier", dataset, {"strategy": "most_frequent"}),
            exact("DummyClassifier", dataset, {"strategy": "constant", "constant": label}),
            exact("DummyClassifier", dataset, {"strategy": "uniform", "random_state": 3}),
            exact("DummyClassifier", dataset, {"strategy": "stratified", "random_state": 3}),
            in_distribution("DummyClassifier", dataset, {"strategy": "stratified"}),
        )
    ),
    exact("DummyRegressor", "regression"),
    exact("DummyRegressor", "regression", {"strategy": "median"}),
    exact("DummyRegressor", "regression", {"strategy": "quantile", "quantile": 0.83}),
    exact("DummyRegressor", "regression", {"strategy": "constant", "constant": -2.5}),
]
