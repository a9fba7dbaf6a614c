// The scikit-learn form of the steps that learn from the target, read text or work on several columns at once.
import type { Params } from '../../../foundation/base/params';
import { TERM_MARK } from '../../../learn/steps/outputs';
import { stepOfType } from '../../../learn/steps/registry';
import { zeroesCoefficients } from '../../../learn/steps/selectors/by-model';
import type { WrittenEstimator } from '../../../learn/models/common-params';
import type { FittedStep, StepSpec } from '../../../learn/steps/step';
import { type Changes, keywordsOf } from './arguments';
import type { Labels } from './labels';
import { estimatorOf } from './models';
import './step-classes';
import type { Heading } from './step-headings';
import { type Call, call, type Expr, float, inline, list, literal, pair, text } from './syntax';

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

export const tupleOf = (value: unknown): Expr => pair(...((value as [number, number]).map(String) as [string, string]));

export function wrapped(
  callee: string,
  route: string,
  inner: Expr,
  keywords: Record<string, Expr | undefined> = {},
): Call {
  return { callee, args: [{ value: inner, route }, ...call(callee, [], keywords).args] };
}

/** Undefined for a step that is none of these. */
export function featureStepOf(
  { type, params }: StepSpec,
  taken: readonly Heading[],
  place: StepPlace,
): Expr | undefined {
  const make = (changes: Changes = {}, stated: Changes = {}, callee = type): Call => ({
    callee,
    args: keywordsOf(stepOfType(type), params, changes, stated),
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
    default:
      return undefined;
  }
}

/** As one piece of code, since a search cannot set a splitter's parameters. */
function innerFolds({ cv, shuffle, random_state }: Params, { keptApart, classes }: StepPlace): string {
  if (keptApart) return inline(call(keptApart === 'time' ? 'ByTime' : 'ByGroup', [literal(cv)]));
  const shuffled = shuffle ? { shuffle: 'True', random_state: literal(random_state ?? 0) } : {};
  return inline(call(classes.length ? 'StratifiedKFold' : 'KFold', [literal(cv)], shuffled));
}
