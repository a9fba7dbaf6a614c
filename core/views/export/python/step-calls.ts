// The call that makes each step in Python. By default it is its namesake, with the same arguments.
import type { Params } from '../../../foundation/base/params';
import { stepOfType } from '../../../learn/steps/registry';
import type { StepSpec, FittedStep } from '../../../learn/steps/step';
import { type Changes, keywordsOf } from './arguments';
import type { Heading } from './step-headings';
import { type Call, call, type Expr, float, inline, list, literal, pair, text } from './syntax';
import { TERM_MARK } from '../../../learn/steps/outputs';
import { zeroesCoefficients } from '../../../learn/steps/selectors/by-model';
import type { WrittenEstimator } from '../../../learn/models/common-params';
import type { Labels } from './labels';
import { estimatorOf } from './models';
import './step-classes';

export interface StepPlace {
  readonly headings: readonly Heading[];
  /** The step as the final fit left it. */
  readonly fitted: FittedStep;
  readonly labels: Labels;
  readonly classes: readonly string[];
  /** What the split keeps apart, and an encoder's own folds must too. */
  readonly keptApart?: 'group' | 'time';
  /** Whether its outputs are to stay sparse. */
  readonly sparse: boolean;
}

const tupleOf = (value: unknown): Expr => pair(...((value as [number, number]).map(String) as [string, string]));

function wrapped(callee: string, route: string, inner: Expr, keywords: Record<string, Expr | undefined> = {}): Call {
  return { callee, args: [{ value: inner, route }, ...call(callee, [], keywords).args] };
}

/** `listed` has the arguments of an encoder that are written column by column. */
export function stepCall(
  { type, params }: StepSpec,
  taken: readonly Heading[],
  place: StepPlace,
  listed: Changes = {},
): Expr {
  const make = (changes: Changes = {}, stated: Changes = {}, callee = type): Call => ({
    callee,
    args: keywordsOf(stepOfType(type), params, { ...changes, ...listed }, stated),
  });
  switch (type) {
    case 'TargetEncoder':
    case 'CombinationEncoder': {
      const stated = { cv: innerFolds(params, place), target_type: place.classes.length ? null : '"continuous"' };
      const suitsScikitLearn = !place.keptApart && !taken.some((column) => column.type === 'date');
      return make(
        { shuffle: null, random_state: null },
        stated,
        type === 'TargetEncoder' && !suitsScikitLearn ? 'TargetMeans' : type,
      );
    }
    case 'CountVectorizer':
    case 'TfidfVectorizer': {
      const { min_df, max_df } = params as Record<string, number>;
      const shares = {
        min_df: min_df < 1 ? float(min_df) : undefined,
        max_df: max_df <= 1 ? float(max_df) : undefined,
      };
      const vectorizer = make({ ...shares, ngram_range: tupleOf(params.ngram_range) });
      return wrapped('Terms', 'vectorizer', vectorizer, { sparse: place.sparse ? 'True' : undefined });
    }
    case 'TruncatedSVD': {
      const isPlain = !taken.some(({ occasional }) => occasional) && taken.length > (params.n_components as number);
      const prefix = place.fitted.outputs[0]?.slice(0, place.fitted.outputs[0].lastIndexOf('truncatedsvd'));
      return isPlain ? make() : wrapped('Reduced', 'svd', make(), { prefix: prefix ? text(prefix) : undefined });
    }
    case 'PCA': {
      const pca = make({}, { svd_solver: '"full"' });
      if (!taken.every(({ name }) => name.includes(TERM_MARK))) return pca;
      const prefix = text(place.fitted.outputs[0].slice(0, place.fitted.outputs[0].lastIndexOf('pca')));
      const naming = `lambda _, name: ${prefix} + name`;
      const all = list([`("pca", ${inline(pca)}, make_column_selector())`]);
      return inline(call('ColumnTransformer', [all], { verbose_feature_names_out: naming }));
    }
    case 'PolynomialFeatures':
      return make({ degree: Array.isArray(params.degree) ? tupleOf(params.degree) : undefined });
    case 'KBinsDiscretizer':
      // Its own frame of 0/1 columns loses the index.
      return params.encode === 'ordinal' ? make() : wrapped('Indicators', 'encoder', make({ encode: null }));
    case 'KNNImputer': {
      const imputer = make({ missing_values: null });
      if (params.missing_values === null) return imputer;
      // scikit-learn has only one marker for missing.
      const blank = `lambda X: X.mask(X == ${inline(literal(params.missing_values))})`;
      const blanking = call('FunctionTransformer', [blank], { feature_names_out: '"one-to-one"' });
      return inline(call('make_pipeline', [blanking, imputer]));
    }
    case 'SelectKBest': {
      const name = String(params.score_func);
      return make({ score_func: name.startsWith('mutual') ? `partial(${name}, random_state=0)` : name });
    }
    case 'SelectFromModel':
    case 'RFE': {
      const judge = params.estimator as Required<WrittenEstimator>;
      const estimator = estimatorOf(
        judge.type,
        { ...judge.params, ...(judge.params.probability === true && { probability: false }) },
        place,
      );
      const isSparse = params.threshold === null && zeroesCoefficients(judge);
      return make({ estimator }, isSparse ? { threshold: '1e-5' } : {});
    }
    case 'DropColumns':
      return '"drop"';
    case 'SimpleImputer':
      return suitsSimpleImputer(params, taken) ? make({ missing_values: null }) : make({}, {}, 'MixedImputer');
    case 'MinMaxScaler':
      return make({ feature_range: tupleOf(params.feature_range) });
    case 'RobustScaler': {
      const renamed = (own: string, alias: string) =>
        params[alias] === undefined ? {} : { [own]: literal(params[alias]) };
      const stated = { ...renamed('with_centering', 'with_mean'), ...renamed('with_scaling', 'with_std') };
      return make({ quantile_range: tupleOf(params.quantile_range), with_mean: null, with_std: null }, stated);
    }
    case 'OneHotEncoder': {
      const encoder = make(
        {},
        {
          handle_unknown: literal(params.handle_unknown),
          sparse_output: place.sparse ? null : 'False',
          feature_name_combiner: taken.some((column) => column.type === 'numeric') ? 'name_category' : undefined,
        },
      );
      return place.sparse ? wrapped('Indicators', 'encoder', encoder, { sparse: 'True' }) : encoder;
    }
    case 'OrdinalEncoder': {
      const code = (value: unknown) => (value === null ? 'np.nan' : literal(value));
      const unknown_value = params.handle_unknown === 'error' ? null : code(params.unknown_value);
      const stated = { handle_unknown: literal(params.handle_unknown), unknown_value };
      return make({ encoded_missing_value: code(params.encoded_missing_value) }, stated);
    }
    case 'YeoJohnson':
      return make({}, { method: '"yeo-johnson"', standardize: 'False' }, 'PowerTransformer');
    default:
      return make();
  }
}

/** As one piece of code, since a search cannot set a splitter's parameters. */
function innerFolds({ cv, shuffle, random_state }: Params, { keptApart, classes }: StepPlace): string {
  if (keptApart) return inline(call(keptApart === 'time' ? 'ByTime' : 'ByGroup', [literal(cv)]));
  const shuffled = shuffle ? { shuffle: 'True', random_state: literal(random_state ?? 0) } : {};
  return inline(call(classes.length ? 'StratifiedKFold' : 'KFold', [literal(cv)], shuffled));
}

const isLabelled = ({ type }: Heading) => type === 'categorical' || type === 'text';

/** scikit-learn's imputer gives all its outputs one type, takes no dates, and has only one marker for missing. */
function suitsSimpleImputer(params: Params, taken: readonly Heading[]): boolean {
  if (params.missing_values !== null || taken.some(({ type }) => type === 'date')) return false;
  if (!taken.some(isLabelled)) return true;
  if (!taken.every(isLabelled) || params.add_indicator) return false;
  const fillsText = params.fill_value === null || typeof params.fill_value === 'string';
  return params.strategy !== 'constant' || (fillsText && !taken.some(({ numerals }) => numerals));
}
