import type { ColumnType } from '../../../table/table';
import { type CellValue, levelNamed } from '../../../learn/models/cell-value';
import type { Categories } from '../../../learn/steps/encoders/fitted';
import { givenCategories } from '../../../learn/steps/encoders/categories';
import { stepOfType } from '../../../learn/steps/registry';
import { asRule, isNameList, selectColumns, selectedTypes } from '../../../learn/steps/selection';
import type { ColumnStep, StepSpec, TableStep } from '../../../learn/steps/step';
import { keywordsOf } from './arguments';
import { stepCall, type StepPlace } from './step-calls';
import { formulaOf } from './formula';
import { byLabel, isNumeral } from './labels';
import type { Heading } from './step-headings';
import { type Call, call, type Expr, float, inline, list, literal, pair, text } from './syntax';

const DTYPES = { numeric: '"number"', date: '"datetime"' };

/** The scikit-learn transformer, or the imbalanced-learn sampler, for a step. */
export function transformerOf(spec: StepSpec, place: StepPlace): Expr {
  const step = stepOfType(spec.type);
  if (step.kind === 'sampler') {
    const strategy = spec.params.sampling_strategy;
    const sampling_strategy = typeof strategy === 'number' ? float(strategy) : byLabel(strategy, place.labels);
    return { callee: spec.type, args: keywordsOf(step, spec.params, { sampling_strategy }) };
  }
  // The run has already checked the names, so any that is absent here is absent only from these rows.
  const taken = selectColumns(step, spec, place.headings, () => ({ step: '', occasional: true, hadNoTerms: true }));
  if (taken.length === 0) return '"passthrough"';
  if (step.traits?.readsFormula) return formulaOf(spec, taken);

  const byPosition = [spec.params.categories, spec.params.drop].some((value) => typeof value === 'object' && value);
  if (byPosition) return encodeListed(spec, place);
  const inner = stepCall(spec, taken, place);
  const suffix = spec.suffix ?? (step.traits?.keepsInputs ? '' : undefined);
  const takesAll = taken.length === place.headings.length && !isNameList(spec.columns) && !isNarrowed(spec);
  if (takesAll && suffix === undefined && typeof inner !== 'string') return inner;
  return applyTo(selectorOf(step, spec, taken), inner, suffix);
}

function isNarrowed({ columns }: StepSpec): boolean {
  const rule = isNameList(columns) ? {} : asRule(columns);
  return rule.pattern !== undefined || Boolean(rule.except?.length);
}

function applyTo(selector: Expr, inner: Expr, suffix: string | undefined): Call {
  const args = [{ value: selector }, { value: inner, route: 'step' }];
  return suffix === undefined
    ? { callee: 'on_columns', args }
    : { callee: 'beside_columns', args: [...args, { value: text(suffix) }] };
}

function selectorOf(step: ColumnStep | TableStep, spec: StepSpec, taken: readonly Heading[]): Expr {
  const { columns } = spec;
  if (isNameList(columns)) {
    const names = [...new Set(columns)];
    if (taken.some(({ name }) => !names.includes(name))) return call('terms_of', [literal(names)]);
    const isSure = taken.length === names.length && !taken.some(({ occasional }) => occasional);
    return isSure ? literal(names) : call('present', [literal(names)]);
  }
  const rule = asRule(columns);
  const types = selectedTypes(step, spec.params, rule.type);
  // pandas cannot tell text from a category.
  if (types.includes('text') !== types.includes('categorical'))
    return call('present', [literal(taken.map(({ name }) => name))]);
  const selector = selectorByType(types);
  if (!isNarrowed(spec)) return selector;
  return call('matching', [selector], {
    pattern: rule.pattern === undefined ? undefined : text(rule.pattern.replace(/\(\?<(?=\w)/g, '(?P<')),
    without: rule.except?.length ? literal(rule.except) : undefined,
  });
}

function selectorByType(types: readonly ColumnType[]): Expr {
  const takesLabels = types.includes('categorical');
  if (!types.includes('date') && types.includes('numeric') !== takesLabels)
    return takesLabels ? 'categorical_columns' : 'numeric_columns';
  const dtypes = (['numeric', 'date'] as const)
    .filter((type) => types.includes(type) !== takesLabels)
    .map((type) => DTYPES[type]);
  return call('make_column_selector', [], {
    [takesLabels ? 'dtype_exclude' : 'dtype_include']: dtypes.length ? list(dtypes) : undefined,
  });
}

/** An encoder with a list for each column needs those columns by name, and scikit-learn wants lists for all or none. */
function encodeListed(spec: StepSpec, place: StepPlace): Expr {
  const columns = (place.fitted.columns ?? []).map(({ input: name, type, state }, position) => {
    const { frequent, infrequent } = state as Categories;
    const levels = [...frequent, ...infrequent].filter((level) => level !== null);
    const holdsNumbers = type === 'numeric' || (type === 'categorical' && levels.every(isNumeral));
    const code = (value: CellValue | null): string => {
      if (value === null) return 'np.nan';
      const level = levelNamed(value, levels);
      return holdsNumbers ? inline(literal(Number(level))) : text(level);
    };
    const given = givenCategories(spec.params as Parameters<typeof givenCategories>[0], name, position);
    const drop = Array.isArray(spec.params.drop) ? code(spec.params.drop[position] as CellValue | null) : undefined;
    return { name, type, categories: given && list(given.map(code)), drop };
  });
  const parts = [columns.filter((c) => c.categories), columns.filter((c) => !c.categories)].filter(
    (part) => part.length,
  );
  const encoders = parts.map((part) => {
    const [{ categories, drop }] = part;
    let encoder = stepCall(
      spec,
      part,
      { ...place, sparse: false },
      {
        categories: categories ? list(part.map((column) => column.categories!)) : null,
        drop: drop && list(part.map((column) => column.drop!)),
      },
    );
    if (categories && part.some(({ type }) => type === 'numeric')) {
      const toObjects = call('FunctionTransformer', ['as_objects'], { feature_names_out: '"one-to-one"' });
      encoder = call('Pipeline', [list([pair('"objects"', toObjects), pair('"encode"', encoder)])]);
    }
    return applyTo(literal(part.map(({ name }) => name)), encoder, spec.suffix);
  });
  if (encoders.length === 1) return encoders[0];
  // imbalanced-learn's pipeline refuses another pipeline as a step, unless it is wrapped.
  const both = call('Pipeline', [list([pair('"listed"', encoders[0]), pair('"others"', encoders[1])])]);
  return applyTo('make_column_selector()', both, undefined);
}
