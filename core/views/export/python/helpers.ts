/** Python for what scikit-learn and pandas lack. A script gets only the definitions that it uses. */
export const HELPER_SOURCE = String.raw`
def to_number(cells, decimal="."):
    """Reads numbers with thousands separators, a unit or an accountant's minus."""
    cells = cells.str.normalize("NFKC").str.replace("[−–]", "-", regex=True)
    digits = cells.str.extract(r"([.,]?\d[\d.,'’ ]*(?:[eE][-+]?\d+)?)", expand=False)
    digits = digits.str.replace("[,'’ ]" if decimal == "." else "[.'’ ]", "", regex=True)
    values = pd.to_numeric(digits.str.replace(",", "."), errors="coerce").astype(float)
    return values.mask(cells.str.contains(r"^\D*[-(]|-\D*$", na=False), -values)


def clean_text(cells):
    """One spelling for text that looks the same: no padding, ordinary spaces and line breaks, composed accents."""
    cells = cells.str.replace("[\u00a0\u2007\u2009\u202f]", " ", regex=True).str.replace("\r\n?", "\n", regex=True)
    padding = "".join(map(chr, [*range(33), 0x200B, 0xFEFF]))
    return cells.str.strip(padding).str.strip().str.normalize("NFC")


def to_numerals(cells):
    """Keeps a column categorical, but with labels that sort as numbers: 2 before 10."""
    values = pd.to_numeric(cells, errors="coerce").astype(float)
    labels = [int(value) if value.is_integer() else value for value in values]
    return pd.Series(labels, cells.index, dtype=object).where(values.notna(), cells)


numeric_columns = make_column_selector(dtype_include="number")


categorical_columns = make_column_selector(dtype_exclude=["number", "datetime"])


def on_columns(columns, step):
    """Applies a step to some columns, and passes the others on."""
    return ColumnTransformer(
        [("step", step, columns)], remainder="passthrough", verbose_feature_names_out=False
    )


def beside_columns(columns, step, suffix):
    """Applies a step to some columns, and adds its outputs beside them."""
    return ColumnTransformer(
        [("kept", "passthrough", make_column_selector()), ("step", step, columns)],
        verbose_feature_names_out=lambda part, name: name + suffix if part == "step" else name,
    )


def present(names):
    """Selects those of the columns that earlier steps have left in this fold."""
    return lambda X: [name for name in names if name in X]


def matching(select, pattern="", without=()):
    """Narrows a selection of columns by their names."""
    return lambda X: [name for name in select(X) if re.search(pattern, name) and name not in without]


def name_category(column, category):
    whole = isinstance(category, float) and category.is_integer()
    return f"{column}_{int(category) if whole else category}"


def as_objects(X):
    """Lets an encoder take numeric categories in any order."""
    return X.astype(object)


class MixedImputer(TransformerMixin, BaseEstimator):
    """SimpleImputer for columns of several types, each of which keeps its own."""

    def __init__(
        self,
        strategy="mean",
        fill_value=None,
        add_indicator=False,
        keep_empty_features=False,
        missing_values=None,
    ):
        self.strategy = strategy
        self.fill_value = fill_value
        self.add_indicator = add_indicator
        self.keep_empty_features = keep_empty_features
        self.missing_values = missing_values

    def fit(self, X, y=None):
        X = self._blank(X)
        kept = X if self.keep_empty_features else X.dropna(axis="columns", how="all")
        self.fills_ = {name: self._learn(cells) for name, cells in kept.items()}
        self.gapped_ = [name for name in X if X[name].isna().any()]
        self.marked_ = self.gapped_ if self.add_indicator else []
        return self

    def transform(self, X):
        X = self._blank(X)
        columns = []
        for name, fill in self.fills_.items():
            cells = X[name]
            if isinstance(fill, str) and name in self.gapped_:
                cells = cells.map(str, na_action="ignore").astype(object)
            columns.append(cells.where(cells.notna(), fill))
        for name in self.marked_:
            columns.append(X[name].isna().astype(float).rename(f"missingindicator_{name}"))
        return pd.concat([X[[]], *columns], axis="columns")

    def get_feature_names_out(self, input_features=None):
        marks = [f"missingindicator_{name}" for name in self.marked_]
        return np.array([*self.fills_, *marks], dtype=object)

    def _blank(self, X):
        marker = self.missing_values
        return X if marker is None else X.mask(X.isin([marker, str(marker)]))

    def _learn(self, cells):
        kind = pd.api.types.infer_dtype(cells)
        if self.strategy == "constant":
            if self.fill_value is None:
                return 0 if cells.dtype.kind == "f" else "missing_value"
            return str(self.fill_value) if kind == "string" else self.fill_value
        if cells.isna().all():
            return 0
        return cells.mode().min() if self.strategy == "most_frequent" else cells.agg(self.strategy)


class Log(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    def __init__(self, base="e", offset=0):
        self.base = base
        self.offset = offset

    def fit(self, X, y=None):
        self.feature_names_in_ = X.columns.to_numpy(dtype=object)
        self.n_features_in_ = X.shape[1]
        return self

    def transform(self, X):
        return np.log(X + self.offset) / (1 if self.base == "e" else np.log(self.base))


class ColumnFilter(TransformerMixin, BaseEstimator):
    """Keeps the columns that pass a subclass's test."""

    def fit(self, X, y=None):
        self.kept_ = [name for name, cells in X.items() if self.keeps(cells)]
        return self

    def transform(self, X):
        return X[self.kept_]

    def get_feature_names_out(self, input_features=None):
        return np.array(self.kept_, dtype=object)


class DropConstantFeatures(ColumnFilter):
    """Drops columns whose commonest value, missing included, has at least the share tol."""

    def __init__(self, tol=1):
        self.tol = tol

    def keeps(self, cells):
        return cells.value_counts(dropna=False).max() / len(cells) < self.tol


class NearZeroVariance(ColumnFilter):
    """Drops constant columns, and those with few distinct values of which one swamps the next."""

    def __init__(self, freq_ratio=19, percent_unique=10):
        self.freq_ratio = freq_ratio
        self.percent_unique = percent_unique

    def keeps(self, cells):
        counts = cells.value_counts().to_numpy()
        if len(counts) < 2:
            return False
        lopsided = counts[0] / counts[1] > self.freq_ratio
        return not (lopsided and 100 * len(counts) / len(cells) < self.percent_unique)


class SplitColumn(TransformerMixin, BaseEstimator):
    """Cuts one column into several at a separator."""

    def __init__(self, separator=None, into=(), numeric=()):
        self.separator = separator
        self.into = into
        self.numeric = numeric

    def fit(self, X, y=None):
        number = r"-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?"
        pieces = self._pieces(X)
        self.numerals_ = [name for name in pieces if pieces[name].dropna().str.fullmatch(number).all()]
        return self

    def transform(self, X):
        pieces = self._pieces(X)
        for name in self.into:
            if name in self.numeric:
                pieces[name] = pieces[name].astype(float)
            elif name in self.numerals_:
                pieces[name] = to_numerals(pieces[name])
        return pieces

    def get_feature_names_out(self, input_features=None):
        return np.array(self.into, dtype=object)

    def _pieces(self, X):
        def split(cell):
            pieces = [] if pd.isna(cell) else str(cell).split(self.separator, len(self.into) - 1)
            return {name: piece.strip() or np.nan for name, piece in zip(self.into, pieces)}

        return pd.DataFrame(map(split, X.iloc[:, 0]), X.index, self.into, dtype=object)


def weights_of(rows):
    """Weights travel in the index, so that every split of the rows takes its own along."""
    return rows.index.get_level_values(WEIGHT).to_numpy()


class WeightedPipeline(Pipeline):
    """Fits its model, and none of its steps, with the weights of the rows."""

    def fit(self, X, y):
        return super().fit(X, y, model__sample_weight=weights_of(X))


class NonNegativePipeline(Pipeline):
    """Raises a prediction below 0 to 0, as data.non_negative asks."""

    def predict(self, X):
        return np.maximum(super().predict(X), 0)


class NonNegativeWeightedPipeline(NonNegativePipeline, WeightedPipeline):
    """Fits with the weights of the rows, and predicts nothing below 0."""


def first_best(results):
    """Chooses the first candidate whose mean score is within rounding error of the best."""
    means = results["mean_test_score"]
    size = np.nanmax(np.abs(means))
    return int(np.argmax(means >= np.nanmax(means) - 1e-12 * (1 if 1e-6 <= size <= 1e6 else size)))


def with_threshold(model, threshold):
    """Predicts the positive class where its probability is above the threshold, not equal to it."""
    return FixedThresholdClassifier(
        model, threshold=np.nextafter(threshold, 2), pos_label=POSITIVE, response_method="predict_proba"
    )


def tune_threshold(model, X, y, folds, goal, weights=None):
    """The cut between out-of-fold probabilities that is best for the goal; of equals, that nearest 0.5."""

    def predict_fold(fit, held):
        fitted = clone(model).fit(X.iloc[fit], y.iloc[fit])
        return fitted.predict_proba(X.iloc[held])[:, list(fitted.classes_).index(POSITIVE)]

    scores = np.concatenate([predict_fold(fit, held) for fit, held in folds])
    is_positive = np.concatenate([y.iloc[held] == POSITIVE for _, held in folds])
    cuts, ranks = np.unique(scores, return_inverse=True)
    weights = 1 if weights is None else np.concatenate([weights[held] for _, held in folds])
    positives, negatives = (weights * is_positive).sum(), (weights * ~is_positive).sum()
    hits = positives - np.bincount(ranks, weights * is_positive).cumsum()[:-1]
    alarms = negatives - np.bincount(ranks, weights * ~is_positive).cumsum()[:-1]
    flagged, passed = hits + alarms, positives + negatives - hits - alarms
    f1, other_f1 = 2 * hits / (positives + flagged), 2 * (negatives - alarms) / (negatives + passed)
    lead = hits * negatives - alarms * positives
    worth = {
        "accuracy": lambda: hits - alarms,
        "balanced_accuracy": lambda: hits / positives - alarms / negatives,
        "f1": lambda: f1,
        "f1_macro": lambda: np.round((f1 + other_f1) / 2, 12),
        "f1_weighted": lambda: np.round(np.average([f1, other_f1], 0, [positives, negatives]), 12),
        "matthews_corrcoef": lambda: np.round(lead / np.sqrt(flagged * passed * positives * negatives), 12),
        "cohen_kappa": lambda: np.round(2 * lead / (flagged * negatives + passed * positives), 12),
    }[goal]()

    def roundest(low, high):
        rounded = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(2, 17))
        return next((value for value in rounded if low < value < high), low)

    best = np.flatnonzero(worth == np.nanmax(worth, initial=-np.inf))[::-1]
    return min((roundest(*cuts[i : i + 2]) for i in best), key=lambda t: abs(t - 0.5), default=0.5)
`;
