from harness import exact

SETTINGS = [
    {},
    {"n_neighbors": 1},
    {"n_neighbors": 4},
    {"n_neighbors": 150},
    {"weights": "distance"},
    *({"p": p, "weights": "distance", "n_neighbors": 7} for p in (1, 1.5, 3, 6)),
    *({"metric": metric, "weights": "distance"} for metric in ("euclidean", "manhattan", "sqeuclidean", "cosine")),
    # These two distances often tie, so every row is asked.
    {"metric": "chebyshev", "n_neighbors": 240, "weights": "distance"},
    {"metric": "hamming", "n_neighbors": 240, "weights": "distance"},
    {"algorithm": "ball_tree", "leaf_size": 5},
]

CASES = [
    *(exact("KNeighborsClassifier", dataset, params) for dataset in ("binary", "multiclass") for params in SETTINGS),
    *(exact("KNeighborsRegressor", "regression", params) for params in SETTINGS),
    *(exact("KNeighborsClassifier", dataset) for dataset in ("unscaled", "collinear", "wide")),
    exact("KNeighborsRegressor", "wide_regression", {"weights": "distance"}),
]
