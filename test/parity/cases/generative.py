from harness import exact

LDA, QDA = "LinearDiscriminantAnalysis", "QuadraticDiscriminantAnalysis"
PRIORS = {"binary": [0.8, 0.2], "multiclass": [0.1, 0.2, 0.3, 0.4]}


def coefficients(model):
    return {"weights": model.coef_, "intercepts": model.intercept_}


def lda(dataset, **params):
    return exact(LDA, dataset, params, extra=coefficients)


CASES = [
    *(
        case
        for dataset, priors in PRIORS.items()
        for case in (
            lda(dataset),
            lda(dataset, priors=priors),
            lda(dataset, tol=0.7),
            lda(dataset, solver="lsqr", priors=priors),
            lda(dataset, solver="lsqr", shrinkage=0.3),
            lda(dataset, solver="eigen", shrinkage="auto"),
            exact(QDA, dataset),
            exact(QDA, dataset, {"reg_param": 0.3}),
            exact(QDA, dataset, {"priors": priors}),
            exact(QDA, dataset, {"solver": "eigen", "shrinkage": 0.2, "reg_param": 0.5}),
            exact(QDA, dataset, {"solver": "eigen", "shrinkage": "auto"}),
            exact("GaussianNB", dataset),
            exact("GaussianNB", dataset, {"priors": priors}),
            exact("GaussianNB", dataset, {"var_smoothing": 0.1}),
        )
    ),
    *(
        case
        for dataset in ("imbalanced", "collinear", "collinear_multiclass", "unscaled", "unscaled_multiclass")
        for case in (
            lda(dataset),
            lda(dataset, solver="lsqr", shrinkage="auto"),
            exact(QDA, dataset, {"reg_param": 0.01}),
            exact("GaussianNB", dataset),
        )
    ),
    lda("wide"),
    lda("wide", solver="lsqr", shrinkage="auto"),
    exact(QDA, "wide", {"solver": "eigen", "shrinkage": 0.4}),
    exact("GaussianNB", "wide"),
]
