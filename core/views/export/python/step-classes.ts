// Python for the steps that scikit-learn lacks, or has in another form.
import { BLOCKS_PER_FOLD } from '../../../learn/steps/encoders/target-means';
import { TERM_MARK } from '../../../learn/steps/outputs';
import { supplyPython } from './library';

supplyPython({
  modules: { itertools: 'itertools' },
  from: {
    functools: 'partial',
    'scipy.sparse': 'csr_array hstack',
    'sklearn.feature_selection': 'mutual_info_classif mutual_info_regression r_regression',
  },
  source: String.raw`
class DateParts(TransformerMixin, BaseEstimator):
    def __init__(self, parts=("year", "month", "day", "weekday", "hour")):
        self.parts = parts

    def fit(self, X, y=None):
        self.sources_ = {f"{name}_{part}": (name, part) for name in X for part in self.parts}
        return self

    def transform(self, X):
        columns = {new: self._part(X[name], part) for new, (name, part) in self.sources_.items()}
        return pd.DataFrame(columns).astype(float)

    def get_feature_names_out(self, input_features=None):
        return np.array(list(self.sources_), dtype=object)

    def _part(self, dates, part):
        if part == "epoch":
            return (dates - pd.Timestamp("1970-01-01")).dt.total_seconds()
        if part == "week":
            return dates.dt.isocalendar().week
        if part == "weekend":
            return dates.dt.day_of_week // 5
        return getattr(dates.dt, "day_of_week" if part == "weekday" else part)


class Learner(TransformerMixin, BaseEstimator):
    """A step that learns in fit_transform, which sets names_."""

    def fit(self, X, y=None):
        self.fit_transform(X, y)
        return self

    def get_feature_names_out(self, input_features=None):
        return np.array(self.names_, dtype=object)


def keys_of(X):
    """One number for each row's combination of categories, of which missing is one."""
    return pd.util.hash_pandas_object(X.astype(str), index=False).to_numpy()


def counts_for(keys, counts):
    return counts.reindex(keys, fill_value=0).to_numpy(dtype=float)


class CountEncoder(Learner):
    """Replaces each category with how many other fitted rows have it."""

    def __init__(self, normalize=False):
        self.normalize = normalize

    def fit_transform(self, X, y=None):
        self.names_ = list(X)
        self.counts_ = {name: pd.Series(keys_of(X[[name]])).value_counts() for name in X}
        self.unit_ = len(X) if self.normalize else 1
        return (self._counts(X) - 1) / self.unit_

    def transform(self, X):
        return self._counts(X) / self.unit_

    def _counts(self, X):
        columns = {name: counts_for(keys_of(X[[name]]), seen) for name, seen in self.counts_.items()}
        return pd.DataFrame(columns, X.index)


class ByGroup:
    """Folds that keep whole the groups in the second level of the index."""

    def __init__(self, n_splits):
        self.n_splits = n_splits

    def split(self, X, y):
        groups = X.index.get_level_values(1)
        count = min(self.n_splits, groups.nunique())
        return GroupKFold(count).split(X, y, groups) if count > 1 else []


class ByTime:
    """Blocks of rows in time order, each to be encoded by the rows before it."""

    def __init__(self, n_splits):
        self.n_splits = n_splits

    def split(self, X, y):
        blocks = np.arange(len(X)) * self.n_splits * ${BLOCKS_PER_FOLD} // len(X)
        return [(blocks < block, blocks == block) for block in np.unique(blocks)[1:]]


class TargetMeans(Learner):
    """TargetEncoder for folds that need the index, or that leave rows out, which get the overall mean."""

    def __init__(self, cv=None, smooth="auto", target_type="auto"):
        self.cv = cv
        self.smooth = smooth
        self.target_type = target_type

    def fit_transform(self, X, y):
        outcomes, folds = self._outcomes(y), list(self.cv.split(X, y))
        keys = {names: keys_of(X[list(names)]) for names in self._subsets(X)}
        made = {names: self._cross_fit(keys[names], outcomes, folds) for names in keys}
        made = self._choose(made, outcomes)
        self.prior_ = outcomes.mean()
        self.means_ = {names: self._learn(keys[names], outcomes) for names in made}
        self.counts_ = {names: pd.Series(keys[names]).value_counts() for names in made}
        frame = self._join(made, keys, X.index, own_rows=1)
        self.names_ = list(frame)
        return frame

    def transform(self, X):
        keys = {names: keys_of(X[list(names)]) for names in self.means_}
        made = {names: self.means_[names].reindex(keys[names]).fillna(self.prior_) for names in keys}
        return self._join(made, keys, X.index, own_rows=0)

    def _subsets(self, X):
        return [(name,) for name in X]

    def _choose(self, made, outcomes):
        return made

    def _join(self, made, keys, index, own_rows):
        parts = [part.add_prefix("+".join(names)).set_axis(index) for names, part in made.items()]
        return pd.concat(parts, axis="columns") if parts else pd.DataFrame(index=index)

    def _outcomes(self, y):
        y = np.asarray(y)
        if self.target_type == "continuous":
            return pd.DataFrame({"": y}, dtype=float)
        labels = np.unique(y)
        marks = {f"_{label}": y == label for label in labels} if len(labels) > 2 else {"": y == labels[-1]}
        return pd.DataFrame(marks, dtype=float)

    def _learn(self, keys, outcomes):
        groups, prior, pull = outcomes.groupby(keys), outcomes.mean(), self.smooth
        if pull == "auto":
            pull = (groups.var(ddof=0) / outcomes.var(ddof=0)).fillna(0)
        return prior + (groups.mean() - prior) * groups.count() / (groups.count() + pull)

    def _cross_fit(self, keys, outcomes, folds):
        encoded = np.tile(outcomes.mean(), (len(keys), 1))
        for fit, held in folds:
            known = outcomes.iloc[fit]
            encoded[held] = self._learn(keys[fit], known).reindex(keys[held]).fillna(known.mean())
        return pd.DataFrame(encoded, columns=outcomes.columns)


class CombinationEncoder(TargetMeans):
    """The target encoding of each combination of up to degree columns."""

    def __init__(self, degree=2, max_features=None, add_counts=False, cv=None, smooth=5, target_type="auto"):
        super().__init__(cv, smooth, target_type)
        self.degree = degree
        self.max_features = max_features
        self.add_counts = add_counts

    def _subsets(self, X):
        return [names for size in range(2, self.degree + 1) for names in itertools.combinations(X, size)]

    def _choose(self, made, outcomes):
        errors = {names: np.float32(((part - outcomes) ** 2).to_numpy().sum()) for names, part in made.items()}
        best = sorted(made, key=errors.get)[: self.max_features]
        return {names: part for names, part in made.items() if names in best}

    def _join(self, made, keys, index, own_rows):
        if self.add_counts:
            counts = {names: counts_for(keys[names], self.counts_[names]) - own_rows for names in made}
            made = {names: part.assign(_count=counts[names]) for names, part in made.items()}
        return super()._join(made, keys, index, own_rows)


def as_frame(matrix, names, index, sparse):
    if not sparse:
        return pd.DataFrame(matrix.toarray(), index, names, dtype=float)
    return pd.DataFrame.sparse.from_spmatrix(matrix.astype(float), index, names)


def as_matrix(X):
    is_sparse = np.array([isinstance(kind, pd.SparseDtype) for kind in X.dtypes])
    parts = [csr_array(X.loc[:, ~is_sparse].to_numpy(dtype=float))]
    if is_sparse.any():
        parts.append(X.loc[:, is_sparse].sparse.to_coo())
    return csr_array(hstack(parts))


class Terms(Learner):
    """Applies a vectorizer to each column on its own. A missing value is empty text."""

    def __init__(self, vectorizer, sparse=False):
        self.vectorizer = vectorizer
        self.sparse = sparse

    def fit_transform(self, X, y=None):
        fitted = {name: self._fit(self._texts(cells)) for name, cells in X.items()}
        self.fitted_ = {name: vectorizer for name, vectorizer in fitted.items() if vectorizer is not None}
        self.names_ = [f"{name}${TERM_MARK}{term}" for name, v in self.fitted_.items() for term in v.get_feature_names_out()]
        return self.transform(X)

    def transform(self, X):
        parts = [vectorizer.transform(self._texts(X[name])) for name, vectorizer in self.fitted_.items()]
        return as_frame(hstack([csr_array((len(X), 0)), *parts]), self.names_, X.index, self.sparse)

    def _texts(self, cells):
        return ["" if pd.isna(cell) else str(cell) for cell in cells]

    def _fit(self, texts):
        """Among equally common terms the first stay, where scikit-learn's max_features leaves it to chance."""
        vectorizer = clone(self.vectorizer)
        if vectorizer.vocabulary is None:
            counter = clone(vectorizer).set_params(max_features=None)
            try:
                totals = np.ravel(CountVectorizer.fit_transform(counter, texts).sum(axis=0))
            except ValueError:  # No term passes.
                return None
            kept = np.sort(np.argsort(-totals, kind="stable")[: vectorizer.max_features])
            vectorizer.set_params(vocabulary=list(counter.get_feature_names_out()[kept]))
        return vectorizer.fit(texts)


def terms_of(names):
    """Selects columns, where the name of a text column stands for the terms that were made of it."""

    def select(X):
        numbers = [name for name, kind in X.dtypes.items() if pd.api.types.is_numeric_dtype(kind)]
        terms = lambda text: [name for name in numbers if name.startswith(text + "${TERM_MARK}")]
        return [found for name in names for found in ([name] if name in numbers else terms(name))]

    return select


class Indicators(Learner):
    """Makes a frame, with the rows' own index, of an encoder's sparse 0/1 columns."""

    def __init__(self, encoder, sparse=False):
        self.encoder = encoder
        self.sparse = sparse

    def fit_transform(self, X, y=None):
        with config_context(transform_output="default"):
            self.encoder_ = clone(self.encoder).set_output(transform="default").fit(X)
        self.names_ = list(self.encoder_.get_feature_names_out())
        return self.transform(X)

    def transform(self, X):
        with config_context(transform_output="default"):
            return as_frame(self.encoder_.transform(X), self.names_, X.index, self.sparse)


class Reduced(Learner):
    """TruncatedSVD on sparse columns, with no more components than there is room for."""

    def __init__(self, svd, prefix=""):
        self.svd = svd
        self.prefix = prefix

    def fit_transform(self, X, y=None):
        count = min(self.svd.n_components, *X.shape)
        self.names_ = [f"{self.prefix}truncatedsvd{k}" for k in range(count)]
        svd = clone(self.svd).set_params(n_components=count).set_output(transform="default")
        self.components_ = svd.fit(as_matrix(X)).components_ if X.shape[1] > 1 else np.ones((1, 1))
        return self.transform(X)

    def transform(self, X):
        return pd.DataFrame(as_matrix(X) @ self.components_.T, X.index, self.names_)


class AsSparse(BaseEstimator):
    """Hands the model a sparse matrix, where it would spell out a frame that is only partly sparse."""

    def fit(self, X, y=None):
        self.n_features_in_ = X.shape[1]
        return self

    def transform(self, X):
        return as_matrix(X)
`,
});
