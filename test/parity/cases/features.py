"""Steps that learn from the target or from several columns, against scikit-learn, or else pandas.

The first case is the table. The others hold what a chain makes of the first rows being fitted, and of the test rows.
"""

import itertools
import warnings
from functools import partial

import numpy as np
import pandas as pd
from sklearn import decomposition, feature_selection, impute, preprocessing
from sklearn.feature_extraction import text
from sklearn.model_selection import GroupKFold, KFold, StratifiedKFold
from sklearn.utils import all_estimators

TRAIN_ROWS, ROWS, STORED_ROWS = 80, 88, 4
WORDS = "the cat Cat sat on a mat café cafe naïve 東京 x2 don't e-mail 𝒜𝒷 ﬁsh and free FREE win! £5 u under_score".split()


def _make_table():
    random = np.random.RandomState(5)
    holes = lambda values, share: pd.Series(values).mask(random.uniform(size=ROWS) < share)
    skewed = lambda levels: np.array(levels, dtype=object)[(len(levels) * random.uniform(size=ROWS) ** 2).astype(int)]
    sentence = lambda: "".join(w + random.choice([" ", " ", "  ", ", ", "\t"]) for w in random.choice(WORDS, random.randint(1, 9)))
    table = pd.DataFrame(
        {
            "a": random.normal(size=ROWS).round(3),
            "b": random.lognormal(1, 1, ROWS).round(2),
            "c": random.uniform(0, 24, ROWS).round(1),
            "ties": random.poisson(0.8, ROWS).astype(float),
            "flag": (random.uniform(size=ROWS) < 0.3).astype(float),
            "same": 2.5,
            "gaps": holes(random.normal(5, 2, ROWS).round(2), 0.25),
            "gaps2": holes(random.gamma(2, 1, ROWS).round(2), 0.2),
            "city": holes(skewed([f"c{i}" for i in range(25)]), 0.1),
            "role": skewed(list("pqrs")),
            "team": skewed(list("xyz")),
            "note": holes([sentence() for _ in range(ROWS)], 0.05),
            "when": holes(pd.to_datetime(random.randint(-(10**9), 2 * 10**9, ROWS), unit="s"), 0.05),
        }
    )
    table.loc[TRAIN_ROWS : TRAIN_ROWS + 2, ["a", "b", "c"]] = [[-5, 0.01, -3], [6, 90, 30], [0, 1, 24]]
    table.loc[TRAIN_ROWS, ["city", "note"]] = ["new", "unheard of"]
    table.loc[TRAIN_ROWS + 1, "city"] = np.nan
    table.loc[TRAIN_ROWS : TRAIN_ROWS + 3, "when"] = pd.to_datetime(["2021-01-03", "2020-12-31", "2024-12-30", "2000-02-29"])
    for name in ["city", "role", "team", "note"]:
        table[name] = table[name].astype(object).where(table[name].notna(), np.nan)
    score = table["a"] + np.log(table["b"]) / 2 + (table["role"] == "p") * (table["team"] == "x") + random.normal(0, 0.5, ROWS)
    targets = {"amount": (100 + score).round(3), "two": np.where(score > 1, "yes", "no"), "many": pd.qcut(score, 3, labels=list("lmn"))}
    groups = random.randint(0, 17, TRAIN_ROWS)
    table["empty"] = np.nan
    table.loc[TRAIN_ROWS + 3, ["gaps", "gaps2"]] = np.nan
    for j in range(6):
        table[f"x{j}"] = np.exp(random.normal(score * j / 8, 1) / 2).round(3)
    return table, {name: np.asarray(y)[:TRAIN_ROWS] for name, y in targets.items()}, groups


TABLE, TARGETS, GROUPS = _make_table()
TRAIN, TEST = TABLE[:TRAIN_ROWS], TABLE[TRAIN_ROWS:]
NUMBERS, LABELS = ["a", "b", "c", "ties", "flag"], ["city", "role", "team"]


def table():
    def describe(name, cells):
        if cells.dtype.kind == "M":
            return {"name": name, "type": "date", "cells": [None if pd.isna(t) else str(t) for t in cells]}
        kind = "text" if name == "note" else "categorical" if cells.dtype == object else "numeric"
        return {"name": name, "type": kind, "cells": cells.tolist()}

    parts = {part: [describe(*column) for column in frame.items()] for part, frame in [("train", TRAIN), ("test", TEST)]}
    return {**parts, "targets": TARGETS, "groups": GROUPS}


def case(steps, columns, compute, target="amount", tolerance=1e-9, **rows):
    """`compute(train, y, test)` gives the two frames that the steps should. Wide ones are stored as weighted sums."""

    def run():
        with warnings.catch_warnings(action="ignore"):
            fitted, applied = compute(TRAIN[columns], TARGETS[target], TEST[columns])
        both = pd.concat([fitted[:STORED_ROWS], fitted[-STORED_ROWS:], applied]).astype(float)
        stored = {"sums": both.to_numpy() @ np.arange(1, both.shape[1] + 1)} if both.shape[1] > 12 else {"cells": both.to_numpy().T}
        return {"steps": steps, "columns": columns, "target": target, "tolerance": tolerance, **rows, "names": list(both), **stored}

    return run


def through(transformer, train, y, test):
    transformer.set_output(transform="pandas")
    return transformer.fit_transform(train, y), transformer.transform(test)


def alike(build, columns, params=None, target="amount", tolerance=1e-9, **reference):
    """`params` go to both sides, and `reference` to scikit-learn alone."""
    params = params or {}
    compute = lambda *data: through(build(**{**params, **reference}), *data)
    return case([{"type": build.__name__, "columns": columns, "params": params}], columns, compute, target, tolerance)


def encoder_for(params, target, groups=False, smooth="auto"):
    shuffle, folds = params.get("shuffle", True), params.get("cv", 5)
    splitter = KFold if target == "amount" else StratifiedKFold
    cv = splitter(folds, shuffle=shuffle, random_state=params.get("random_state", 0) if shuffle else None)
    cv = list(GroupKFold(folds).split(GROUPS, groups=GROUPS)) if groups else cv
    return preprocessing.TargetEncoder(smooth=params.get("smooth", smooth), cv=cv)


def target_encoder(params, target, columns=LABELS, groups=False):
    compute = lambda *data: through(encoder_for(params, target, groups), *data)
    return case([{"type": "TargetEncoder", "columns": columns, "params": params}], columns, compute, target, grouped=groups)


def target_encoder_in_time():
    def compute(train, y, test):
        fit = lambda end: preprocessing.TargetEncoder().set_output(transform="pandas").fit(train[:end], y[:end])
        later = [fit(start).transform(train[start : start + 4]) for start in range(4, TRAIN_ROWS, 4)]
        return pd.concat([pd.DataFrame(y.mean(), range(4), LABELS), *later]), fit(TRAIN_ROWS).transform(test)

    return case([{"type": "TargetEncoder"}], LABELS, compute, ordered=True)


def counts_of(train, test):
    counts = train.fillna("?").value_counts()
    return train.fillna("?").map(counts) - 1, test.fillna("?").map(counts).fillna(0)


def count_encoder(params):
    scale = TRAIN_ROWS if params.get("normalize") else 1
    compute = lambda train, _, test: [part.to_frame() / scale for part in counts_of(train["city"], test["city"])]
    return case([{"type": "CountEncoder", "params": params}], ["city"], compute)


def combinations(params, target, groups=False):
    def compute(train, y, test):
        parts = []
        for size in range(2, params.get("degree", 2) + 1):
            for names in map(list, itertools.combinations(LABELS, size)):
                join = lambda frame: frame[names].fillna("?").agg("|".join, axis=1).rename("+".join(names))
                made = through(encoder_for(params, target, groups, 5), join(train).to_frame(), y, join(test).to_frame())
                counts = [c.rename(f"{c.name}_count") for c in counts_of(join(train), join(test))]
                parts.append([pd.concat(pair, axis=1) for pair in zip(made, counts)] if params.get("add_counts") else made)
        if "max_features" in params:
            errors = [((fitted.iloc[:, 0] - y) ** 2).sum() for fitted, _ in parts]
            parts = [parts[i] for i in sorted(np.argsort(errors)[: params["max_features"]])]
        return [pd.concat(side, axis=1) for side in zip(*parts)]

    steps = [{"type": "CombinationEncoder", "params": params}, {"type": "DropColumns", "columns": LABELS}]
    return case(steps, LABELS, compute, target, grouped=groups)


def vectorize(build, params, train, test):
    vectorizer = build(**{name: tuple(v) if name == "ngram_range" else v for name, v in params.items()})
    parts = vectorizer.fit_transform(train["note"].fillna("")), vectorizer.transform(test["note"].fillna(""))
    return [pd.DataFrame(part.toarray(), columns="note__" + vectorizer.get_feature_names_out()) for part in parts]


def vectorizer(build, params):
    return case([{"type": build.__name__, "params": params}], ["note"], lambda train, _, test: vectorize(build, params, train, test))


def reduced_text(terms, build, params, **reference):
    def compute(train, _, test):
        fitted, applied = vectorize(text.TfidfVectorizer, terms, train, test)
        return [part.add_prefix("note_") for part in through(build(**{"random_state": 0, **params, **reference}), fitted, None, applied)]

    steps = [{"type": "TfidfVectorizer", "params": terms}, {"type": build.__name__, "columns": ["note"], "params": params}]
    return case(steps, ["note"], compute, tolerance=1e-6)


def date_parts():
    def parts(frame):
        when = frame["when"]
        made = {name: getattr(when.dt, name) for name in ["minute", "second", "quarter", "day_of_year"]}
        made["week"] = when.dt.isocalendar().week
        made["weekend"] = when.dt.day_of_week // 5
        made["epoch"] = (when - pd.Timestamp(0)).dt.total_seconds()
        return pd.DataFrame(made).add_prefix("when_")

    params = {"parts": ["minute", "second", "quarter", "day_of_year", "week", "weekend", "epoch"]}
    return case([{"type": "DateParts", "params": params}], ["when"], lambda train, _, test: (parts(train), parts(test)))


def imputed_with_empty():
    """scikit-learn leaves the empty column's name out, so it cannot give a frame."""
    columns, params = ["gaps", "empty", "a"], {"keep_empty_features": True}

    def compute(train, _, test):
        imputer = impute.KNNImputer(**params).fit(train)
        return [pd.DataFrame(imputer.transform(part), columns=columns) for part in (train, test)]

    return case([{"type": "KNNImputer", "params": params}], columns, compute)


def k_best(params, target, columns=None):
    name = params.get("score_func", "f_classif")
    score = partial(getattr(feature_selection, name), **({"random_state": 0} if "mutual" in name else {}))
    return alike(feature_selection.SelectKBest, columns or [*WEAK, "ties", "flag", "same"], params, target, score_func=score)


def by_model(build, target, model, settings=None, params=None, **reference):
    estimator = dict(all_estimators())[model](**(settings or {}), **reference)
    params = {"estimator": {"type": model, "params": settings or {}}, **(params or {})}
    return alike(build, [*WEAK, "a", "c"], params, target, estimator=estimator)


def formula(written, compute):
    columns = ["a", "b", "ties", "gaps", "city", "role", "note", "when"]
    steps = [{"type": "Formula", "params": {"formula": written, "into": "made"}}, {"type": "DropColumns", "columns": columns}]
    made = lambda frame: pd.DataFrame({"made": compute(frame)}, dtype=float).replace([np.inf, -np.inf], np.nan)
    return case(steps, columns, lambda train, _, test: (made(train), made(test)))


WEAK = [f"x{j}" for j in range(6)]
Bins, FromModel, RFE = preprocessing.KBinsDiscretizer, feature_selection.SelectFromModel, feature_selection.RFE
Splines, SVD = preprocessing.SplineTransformer, decomposition.TruncatedSVD
CHARACTERS, PAIRS = {"analyzer": "char", "ngram_range": [3, 4]}, {"ngram_range": [1, 2]}
COUNTING = [
    {},
    {"ngram_range": [1, 2], "min_df": 3},
    {"ngram_range": [2, 2], "stop_words": "english", "min_df": 2},
    {"analyzer": "char", "ngram_range": [1, 2], "min_df": 0.2, "max_df": 0.6},
    {"analyzer": "char_wb", "ngram_range": [4, 5], "max_df": 14},
    {"lowercase": False, "strip_accents": "unicode", "stop_words": ["cat", "FREE"], "binary": True},
    {"strip_accents": "ascii", "token_pattern": r"(?u)\b[\w\-']+\b"},
    {"token_pattern": r"([^\W\d]+)\S*"},
    {"vocabulary": ["win", "cat", "the"]},
    {"max_features": 2},
]

CASES = [
    table,
    *(target_encoder({}, target) for target in TARGETS),
    *(target_encoder({"smooth": 3, "cv": 3, "random_state": 4}, target) for target in ["amount", "many"]),
    target_encoder({"smooth": 0, "shuffle": False}, "two", ["city", "ties"]),
    *(target_encoder({}, target, groups=True) for target in ["amount", "two"]),
    target_encoder_in_time(),
    *(count_encoder(params) for params in [{}, {"normalize": True}]),
    *(combinations({}, target) for target in TARGETS),
    combinations({"degree": 3, "add_counts": True, "smooth": "auto", "cv": 4, "random_state": 2}, "two"),
    combinations({"degree": 3, "max_features": 2, "shuffle": False}, "amount"),
    combinations({}, "amount", groups=True),
    *(vectorizer(build, params) for build in [text.CountVectorizer, text.TfidfVectorizer] for params in COUNTING),
    *(
        vectorizer(text.TfidfVectorizer, params)
        for params in [{"norm": "l1", "sublinear_tf": True}, {"norm": None, "smooth_idf": False}, {"use_idf": False}]
    ),
    # Wider than long and sparse; longer than wide and sparse; dense; and small enough to be exact.
    reduced_text(CHARACTERS, SVD, {"n_components": 4}),
    reduced_text(PAIRS, SVD, {"n_components": 3, "n_iter": 1, "n_oversamples": 2, "random_state": 3}),
    reduced_text({}, SVD, {"n_components": 3, "n_iter": 2, "n_oversamples": 1}),
    reduced_text({"analyzer": "char"}, SVD, {"n_components": 3, "n_iter": 0}),
    reduced_text(CHARACTERS, SVD, {"n_components": 3, "algorithm": "arpack"}),
    alike(SVD, NUMBERS),
    *(alike(Splines, ["a"], {"extrapolation": how}) for how in ["constant", "linear", "continue", "periodic"]),
    alike(Splines, ["b"], {"knots": "quantile", "n_knots": 4, "degree": 2, "include_bias": False, "extrapolation": "linear"}),
    *(alike(Splines, [name], {"knots": "quantile"}) for name in ["ties", "flag", "same"]),
    alike(Splines, ["flag"], {"degree": 0, "n_knots": 3, "extrapolation": "error"}),
    alike(Splines, ["c", "a"], {"knots": [[0, -1], [6, 0], [12, 0.5], [24, 2]], "degree": 1, "extrapolation": "periodic"}),
    alike(Splines, ["gaps"], {"handle_missing": "zeros"}),
    date_parts(),
    *(alike(decomposition.PCA, NUMBERS, p) for p in [{}, {"n_components": 2, "whiten": True}, {"n_components": 0.95}]),
    *(reduced_text(terms, decomposition.PCA, {"n_components": 3}, svd_solver="full") for terms in [CHARACTERS, {}]),
    *(
        alike(preprocessing.PolynomialFeatures, ["a", "b", "flag"], p)
        for p in [{}, {"degree": 3, "include_bias": False}, {"degree": 4, "interaction_only": True}]
    ),
    alike(preprocessing.PolynomialFeatures, ["a", "b"], {"degree": [2, 3]}, degree=(2, 3)),
    *(alike(preprocessing.Normalizer, ["ties", "flag", "a"][:n], {"norm": norm}) for n, norm in [(2, "l2"), (3, "l1"), (3, "max")]),
    *(
        alike(preprocessing.QuantileTransformer, ["a", "ties", "flag", "same", "gaps"], p)
        for p in [{}, {"n_quantiles": 7}, {"output_distribution": "normal"}, {"n_quantiles": 20, "subsample": 30, "random_state": 3}]
    ),
    *(alike(preprocessing.PowerTransformer, ["a", "ties", "same", "gaps"], p, tolerance=1e-5) for p in [{}, {"standardize": False}]),
    alike(preprocessing.PowerTransformer, ["b", "gaps2"], {"method": "box-cox"}, tolerance=1e-5),
    alike(Bins, ["a", "ties", "same"], encode="onehot-dense"),
    alike(Bins, ["a", "b"], {"n_bins": [9, 2], "strategy": "uniform", "encode": "onehot-dense"}),
    *(
        alike(Bins, ["a", "b", "c", "flag"][: 3 if p.get("strategy") else 4], {"encode": "ordinal", "n_bins": 8, **p})
        for p in [{}, {"quantile_method": "linear"}, {"quantile_method": "inverted_cdf"}, {"strategy": "kmeans"}, {"subsample": 25, "random_state": 1}]
    ),
    *(
        alike(impute.KNNImputer, ["gaps", "gaps2", "a", "empty"], p)
        for p in [{}, {"n_neighbors": 2, "weights": "distance", "add_indicator": True}, {"n_neighbors": 99}]
    ),
    imputed_with_empty(),
    alike(impute.KNNImputer, ["gaps", "gaps2"], {"n_neighbors": 99}),
    alike(impute.KNNImputer, ["ties", "a", "b"], {"missing_values": 0}),
    *(k_best({"k": k}, target) for k in [1, 3, 6, 8] for target in ["two", "many"]),
    *(k_best({"k": k, "score_func": name}, "many") for k in [2, 4] for name in ["chi2", "mutual_info_classif"]),
    *(k_best({"k": k, "score_func": f"{name}_regression"}, "amount") for k in [2, 4] for name in ["f", "mutual_info"]),
    # Without the constant, to which scikit-learn's rounding gives an infinite correlation.
    *(k_best({"k": k, "score_func": "r_regression"}, "amount", [*WEAK, "ties", "flag"]) for k in [2, 6]),
    k_best({"k": "all"}, "two", ["a", "b"]),
    by_model(FromModel, "amount", "Lasso", {"alpha": 0.05}, tol=1e-10),
    by_model(FromModel, "amount", "Ridge", params={"threshold": "0.5*mean"}),
    by_model(FromModel, "two", "LogisticRegression", {"l1_ratio": 1, "C": 0.3, "solver": "saga"}, tol=1e-9, max_iter=10**6),
    by_model(FromModel, "many", "LogisticRegression", params={"threshold": "median", "norm_order": 2}, tol=1e-9, max_iter=10**4),
    by_model(FromModel, "many", "LinearDiscriminantAnalysis", params={"threshold": 0, "max_features": 3}),
    # With smaller leaves, equally good splits make the tree depend on the seed.
    *(
        by_model(FromModel, target, f"DecisionTree{kind}", {"criterion": criterion, "min_samples_leaf": 10}, {"threshold": threshold})
        for target, kind, criterion in [("many", "Classifier", "gini"), ("many", "Classifier", "entropy"), ("amount", "Regressor", "squared_error")]
        for threshold in [0.03, 0.12]
    ),
    by_model(RFE, "amount", "LinearRegression"),
    by_model(RFE, "many", "LogisticRegression", params={"n_features_to_select": 3, "step": 2}, tol=1e-9, max_iter=10**4),
    by_model(RFE, "two", "SVC", {"kernel": "linear"}, {"n_features_to_select": 0.4, "step": 0.3}),
    formula("-a ** 2 + b / ties - 7 % b + b // 2", lambda t: -t.a**2 + t.b / t.ties - 7 % t.b + t.b // 2),
    formula("log(b) * sqrt(abs(a)) + log1p(gaps) - exp(cos(a * pi()))", lambda t: np.log(t.b) * np.sqrt(abs(t.a)) + np.log1p(t.gaps) - np.exp(np.cos(t.a * np.pi))),
    formula("round(b, 1) + round(ties / 2) + clip(gaps, 3, 6) + max(a, 0, ties)", lambda t: t.b.round(1) + (t.ties / 2).round() + t.gaps.clip(3, 6) + t[["a", "ties"]].max(axis=1).clip(0)),
    formula("if(gaps < 5, a, fillna(gaps, 0))", lambda t: t.a.where(t.gaps < 5, t.gaps).mask(t.gaps.isna())),
    formula("not gaps > 5 and role in ['p', 'q'] or isna(city)", lambda t: (~(t.gaps.astype("Float64") > 5) & t.role.isin(["p", "q"]) | t.city.isna()).astype("Float64")),
    formula("len(note + role) + contains(lower(note), 'cat')", lambda t: (t.note + t.role).str.len() + t.note.str.lower().str.contains("cat", na=False)),
    formula("when + 1 - '2020-01-31'", lambda t: (t.when - pd.Timestamp("2020-01-30")) / pd.Timedelta(days=1)),
]
