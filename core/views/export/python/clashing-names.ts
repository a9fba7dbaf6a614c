import type { FittedStep } from '../../../learn/steps/step';
import type { Heading } from './step-headings';
import { supplyPython } from './library';
import { type Expr, isCall } from './syntax';

supplyPython({
  source: String.raw`
class NumberedApart(TransformerMixin, BaseEstimator):
    """Applies a step to some columns, and numbers each new name that is taken: a_b, a_b_2."""

    def __init__(self, columns, step):
        self.columns = columns
        self.step = step

    def fit(self, X, y=None):
        self.fit_transform(X, y)
        return self

    def fit_transform(self, X, y=None):
        self.inputs_ = self.columns(X) if callable(self.columns) else self.columns
        self.step_ = clone(self.step)
        return self._joined(self.step_.fit_transform(X[self.inputs_], y), X)

    def transform(self, X):
        return self._joined(self.step_.transform(X[self.inputs_]), X)

    def _joined(self, made, X):
        others = X.drop(columns=self.inputs_)
        taken, names = set(others), []
        for wanted in made.columns:
            name, copy = wanted, 2
            while name in taken:
                name, copy = f"{wanted}_{copy}", copy + 1
            taken.add(name)
            names.append(name)
        return pd.concat([made.set_axis(names, axis="columns"), others], axis="columns")
`,
});

function hasNumberedNames({ inputs, outputs, suffix }: FittedStep, headings: readonly Heading[]): boolean {
  if (suffix !== undefined) return false;
  const consumed = new Set(inputs);
  const names = new Set([...outputs, ...headings.map(({ name }) => name).filter((name) => !consumed.has(name))]);
  return outputs.some((name) => !consumed.has(name) && /_\d+$/.test(name) && names.has(name.replace(/_\d+$/, '')));
}

/** Where mlpipe numbered a step's outputs apart, scikit-learn would refuse them, so the script numbers them too. */
export function withDistinctNames(transformer: Expr, fitted: FittedStep, headings: readonly Heading[]): Expr {
  if (!isCall(transformer) || !hasNumberedNames(fitted, headings)) return transformer;
  const args =
    transformer.callee === 'on_columns'
      ? transformer.args
      : [{ value: 'make_column_selector()' }, { value: transformer, route: 'step' }];
  return { callee: 'NumberedApart', args };
}
