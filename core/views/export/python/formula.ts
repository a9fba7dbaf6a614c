import { reduceFormula } from '../../../learn/steps/formula/formula';
import type { Operation, Term } from '../../../learn/steps/formula/operations';
import type { StepSpec } from '../../../learn/steps/step';
import { LATEST } from '../../../table/table';
import { supplyPython } from './library';
import type { Heading } from './step-headings';
import { type Call, call, float, inline, literal, text } from './syntax';

supplyPython({
  source: String.raw`
class Formula(BaseEstimator):
    """Adds a column worked out from the others. A result that is infinite, or empty text, is missing."""

    def __init__(self, into, formula=None, kind="number"):
        self.into = into
        self.formula = formula
        self.kind = kind

    def fit(self, X, y=None):
        self.n_features_in_ = X.shape[1]
        return self

    def transform(self, X):
        with np.errstate(all="ignore"):
            cells = pd.Series(self.formula(X), X.index, dtype=object if self.kind == "text" else float)
        if self.kind == "date":
            cells = pd.to_datetime(cells.where(cells.abs() <= ${LATEST.toExponential()}), unit="ms")
        else:
            cells = cells.mask(cells.isna() | cells.isin(["", np.inf, -np.inf]))
        X = X.copy()
        X[self.into] = cells
        return X


def as_labels(cells):
    return cells.map(str, na_action="ignore").astype(object)


def as_milliseconds(dates):
    return (dates - pd.Timestamp("1970-01-01")) / pd.Timedelta(milliseconds=1)


def on_text(function, *texts):
    """Applies a function to each row's texts. The result is missing where any of them is."""
    rows = pd.DataFrame(dict(enumerate(texts)))
    made = [np.nan if any(map(pd.isna, row)) else function(*row) for row in rows.itertuples(index=False)]
    return pd.Series(made, rows.index, dtype=object)


def known(result, *operands):
    """The result as numbers, and missing where an operand is."""
    result = result.astype(float)
    for operand in operands:
        result = result.mask(result.isna() | pd.isna(operand))
    return result


def all_of(a, b):
    """Either side can settle it, though the other is missing."""
    return known((a != 0) & (b != 0), a, b).mask((a == 0) | (b == 0), 0)


def any_of(a, b):
    return 1 - all_of(np.sign(abs(a)) - 1, np.sign(abs(b)) - 1)


def choose(condition, then, otherwise):
    rows = pd.DataFrame({"if": condition, "then": then, "else": otherwise})
    return rows["then"].astype(object).where(rows["if"] != 0, rows["else"]).mask(rows["if"].isna()).infer_objects()
`,
});

/** A formula becomes a function of the frame. Names and text enter it only as literals. */
export function formulaOf({ params, suffix = '' }: StepSpec, taken: readonly Heading[]): Call {
  const term = reduceFormula(String(params.formula), taken);
  return call('Formula', [], {
    into: text(String(params.into) + suffix),
    formula: `lambda X: ${bare(codeOf(term, taken))}`,
    kind: term.kind === 'number' ? undefined : text(term.kind),
  });
}

/** Code that starts with a bracket is one bracketed whole. */
const bare = (code: string) => (code.startsWith('(') ? code.slice(1, -1) : code);

function codeOf(term: Term, inputs: readonly Heading[]): string {
  if (term.op === 'column') {
    const cells = `X[${text(inputs[term.input].name)}]`;
    return term.kind === 'number' ? cells : `${term.kind === 'text' ? 'as_labels' : 'as_milliseconds'}(${cells})`;
  }
  if (term.op === 'value') {
    const { value } = term;
    if (value === null || Number.isNaN(value)) return 'np.nan';
    const code = typeof value === 'number' && Number.isFinite(value) ? float(value) : inline(literal(value));
    return code.startsWith('-') ? `(${code})` : code;
  }
  const args = term.args.map((arg) => codeOf(arg, inputs));
  return operate(term.op, args, term.kind === 'text');
}

/** Some operands are written twice, so those that are long are named first: nesting must not double the length. */
function twice(args: readonly string[], write: (...names: string[]) => string): string {
  if (args.every((arg) => arg.length <= 40)) return write(...args);
  const names = ['a', 'b'].slice(0, args.length);
  return `((lambda ${names.join(', ')}: ${write(...names)})(${args.map(bare).join(', ')}))`;
}

function operate(op: Operation, args: readonly string[], isText: boolean): string {
  const [a, b] = args;
  const listed = args.map(bare).join(', ');
  const typed = (code: string) => (isText ? code : `${code}.astype(float)`);
  switch (op) {
    case '+':
    case '-':
    case '*':
    case '/':
      return `(${a} ${op} ${b})`;
    case '%':
      return twice(args, (x, y) => `(${x} - ${y} * np.floor(${x} / ${y}))`);
    case '**':
    case '==':
    case '!=':
    case '<':
    case '<=':
    case '>':
    case '>=':
      return twice(args, (x, y) => `known(${x} ${op} ${y}, ${bare(x)}, ${bare(y)})`);
    case 'negate':
      return `(-${a})`;
    case 'min':
    case 'max':
      return `np.${op}imum(${listed})`;
    case 'in':
      return twice([a], (x) => `known(${x}.isin([${args.slice(1).map(bare).join(', ')}]), ${bare(x)})`);
    case 'and':
    case 'or':
      return `${op === 'and' ? 'all_of' : 'any_of'}(${listed})`;
    case 'not':
      return twice(args, (x) => `known(${x} == 0, ${bare(x)})`);
    case 'if':
      return typed(`choose(${listed})`);
    case 'isna':
      return typed(`pd.isna(${listed})`);
    case 'fillna':
      return twice(args, (x, y) => typed(`choose(pd.isna(${bare(x)}), ${bare(y)}, ${bare(x)})`));
    case 'join':
    case 'len':
    case 'lower':
    case 'upper':
    case 'contains':
    case 'startswith':
    case 'endswith':
      return typed(`on_text(${TEXT_FUNCTIONS[op] ?? `str.${op}`}, ${listed})`);
    default:
      return `np.${op}(${listed})`;
  }
}

const TEXT_FUNCTIONS: Partial<Record<Operation, string>> = {
  join: 'str.__add__',
  len: 'len',
  contains: 'str.__contains__',
};
