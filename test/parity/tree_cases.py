"""Cases for models made of exact trees, in which scikit-learn breaks a tie between splits at random."""

import numpy as np
from sklearn import ensemble, tree

from harness import STORED_ROWS, exact, in_distribution, load, shared_datasets

BAGGING_OWN = {"n_estimators", "max_samples", "max_features", "bootstrap", "bootstrap_features", "random_state"}


def bagging(model_type, dataset):
    """mlpipe's bagging takes its trees' parameters directly."""

    def build(**params):
        if isinstance(params.get("class_weight"), dict):
            # The trees inside see the classes as numbers.
            classes = shared_datasets()[dataset]["classes"]
            params["class_weight"] = {classes.index(label): w for label, w in params["class_weight"].items()}
        own = {k: v for k, v in params.items() if k in BAGGING_OWN and not isinstance(v, str)}
        base = getattr(tree, model_type.replace("Bagging", "DecisionTree"))
        return getattr(ensemble, model_type)(base(**{k: v for k, v in params.items() if k not in own}), **own)

    return build


def builder(model_type, dataset):
    if model_type.startswith("Bagging"):
        return bagging(model_type, dataset)
    return getattr(tree if model_type.startswith("Decision") else ensemble, model_type)


def typed(kind, dataset):
    return kind + ("Regressor" if "regression" in dataset else "Classifier")


def unevenly_rounded(estimator, mirrored):
    """Rounding settles some ties the same way for every seed. One weight for all rows, drawn from the seed, changes
    the rounding and nothing else. It still tells a left child from a right one, unless columns are `mirrored` too."""

    class Unevenly(estimator):
        def fit(self, x, y):
            random = np.random.RandomState(self.random_state)
            weights = np.full(len(y), random.uniform(1, 2))
            self.signs_ = random.choice([-1, 1], x.shape[1]) if mirrored else 1
            return super().fit(x * self.signs_, y, sample_weight=weights)

        def predict(self, x):
            return super().predict(x * self.signs_)

    return Unevenly


def drawn(kind, dataset, params, seeds=30):
    model_type = typed(kind, dataset)
    build = builder(model_type, dataset)
    # Given weights, scikit-learn starts the losses that seek a quantile from another definition of it.
    if kind in ("DecisionTree", "GradientBoosting") and params.get("loss") not in ("absolute_error", "huber", "quantile"):
        build = unevenly_rounded(build, mirrored=model_type == "GradientBoostingRegressor")
    return in_distribution(model_type, dataset, params, build=build, seeds=seeds)


def settled(kind, dataset, params):
    """Exact where shuffling the columns, which changes how ties fall, changes no prediction; else in distribution."""
    model_type = typed(kind, dataset)
    build = builder(model_type, dataset)

    def run():
        (x, y), held = load(dataset, "train"), load(dataset, "test")[0][:STORED_ROWS]
        outputs = []
        for seed in range(12):
            order = np.random.RandomState(seed).permutation(x.shape[1])
            model = build(**{"random_state": 0, **params}).fit(x[:, order], y)
            outputs.append(getattr(model, "predict_proba", model.predict)(held[:, order]))
        if np.ptp(outputs, axis=0).max() > 1e-9:
            return drawn(kind, dataset, params)()
        return exact(model_type, dataset, params, reference={"random_state": params.get("random_state", 0)}, build=build)()

    return run
