import type { JsonPath } from '../../../foundation/base/errors';
import type { Params } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { MODELS } from '../../../learn/models/registry';
import { STEPS, traitsOfStep } from '../../../learn/steps/registry';
import { isJsonObject, listOf, objectOf } from '../../../foundation/base/json-values';
import { stepSchema } from '../schema';
import { paramRespellings, takes } from './params';
import {
  argumentsOf,
  asEntry,
  bareName,
  byEachName,
  lookUp,
  NoReplacement,
  replaced,
  type Respelling,
  type Restating,
  tidy,
  type WrittenFile,
  textOrEmpty,
} from './respelling';

const SAME_STEP = byEachName({
  'get_dummies LabelBinarizer DictVectorizer': 'OneHotEncoder',
  'LabelEncoder factorize': 'OrdinalEncoder',
  'Imputer fillna': 'SimpleImputer',
  scale: 'StandardScaler',
  normalize: 'Normalizer',
  drop: 'DropColumns',
});

const MOST_ALIKE = byEachName({
  IterativeImputer: 'KNNImputer',
  'RFECV SequentialFeatureSelector': 'RFE',
  'SelectPercentile SelectFpr SelectFdr SelectFwe GenericUnivariateSelect': 'SelectKBest',
  'KernelPCA IncrementalPCA SparsePCA FactorAnalysis FastICA NMF': 'PCA',
  'TfidfTransformer HashingVectorizer': 'TfidfVectorizer',
  'ADASYN BorderlineSMOTE SVMSMOTE SMOTENC': 'SMOTE',
  'NearMiss TomekLinks': 'RandomUnderSampler',
});

const CHAIN = /^(Pipeline|make_pipeline)$/;
const BY_COLUMN = /^(ColumnTransformer|make_column_transformer)$/;

const LOGS: Readonly<Record<string, Params>> = {
  log: {},
  log1p: { offset: 1 },
  log10: { base: 10 },
  log2: { base: 2 },
};

const declaredAs = (type: unknown) => STEPS.find((step) => step.type === type);

/** The steps that do what one of scikit-learn's transformers does. */
export function restateStep(written: unknown, restating: Restating): Params[] {
  const entry = asEntry(written);
  const type = bareName(entry.type);
  const { name, columns, suffix, ...given } = argumentsOf(entry);
  const as = (ours: string, params: Params) => [tidy({ type: ours, name, columns, params, suffix })];
  if (declaredAs(type)) return as(type, given);
  if (type === 'passthrough') return [];
  if (CHAIN.test(type) && !Array.isArray(given.steps))
    throw new NoReplacement('Steps are one plain list here; write each of its steps in this one’s place.');
  if (CHAIN.test(type)) return listOf(given.steps).flatMap((step) => restateStep(step, restating));
  if (BY_COLUMN.test(type)) return restateColumnTransformer(given, restating);
  if (type === 'FunctionTransformer') {
    const log = lookUp(LOGS, bareName(given.func));
    if (log) return as('Log', log);
    throw new NoReplacement(
      'A pipeline file holds no Python; work the column out with a Formula step, or a Custom one.',
    );
  }
  if (type === 'LabelEncoder') {
    restating.notes.push('The target needs no encoding: its labels are used as they are.');
    if (listOf(columns).length === 1 && listOf(columns)[0] === objectOf(restating.file.data).target) return [];
  }
  const alike = lookUp(MOST_ALIKE, type);
  const ours = lookUp(SAME_STEP, type) ?? alike;
  // What is left is a slip, which is reported once it stands in a plain list of steps.
  if (!ours || !declaredAs(ours)) return as(type, given);
  const params = { ...given, ...(given.drop_first === true && { drop: 'first' }) };
  const lost = Object.keys(given).filter((key) => key !== 'drop_first' && !takes(declaredAs(ours), key));
  if (alike) restating.notes.push('That is only the most alike, and gives other numbers.');
  if (lost.length) restating.notes.push(`The fix leaves out ${lost.map(quote).join(', ')}.`);
  return as(ours, Object.fromEntries(Object.entries(params).filter(([key]) => takes(declaredAs(ours), key))));
}

const BY_HAND = 'There is no ColumnTransformer, because each step chooses its own columns';

function restateColumnTransformer({ transformers, remainder }: Params, restating: Restating): Params[] {
  const groups = listOf(transformers).map((written) => {
    const parts = isJsonObject(written) ? [written.name, written.transformer, written.columns] : listOf(written);
    const [columns, transformer, name] = parts.toReversed();
    const steps = (Array.isArray(transformer) ? transformer : [transformer]).flatMap((step) =>
      restateStep(step, restating),
    );
    return { name, steps, columns: typeof columns === 'string' && !isKind(columns) ? [columns] : columns };
  });
  const named = groups.flatMap(({ columns }) => listOf(columns));
  const kinds = groups.map(({ columns }) => columns).filter((columns) => !Array.isArray(columns));
  // Steps run one after another, so no group may see another's columns, or lose its own on the way.
  const standApart =
    groups.length > 0 &&
    new Set([...named, ...kinds]).size === named.length + kinds.length &&
    (kinds.length ? !named.length && kinds.every(isKind) : named.every((column) => typeof column === 'string')) &&
    groups.every(({ steps }) => steps.slice(0, -1).every(keepsColumns));
  if (!standApart) {
    throw new NoReplacement(
      `${BY_HAND}; list its steps in turn, as in { "type": "StandardScaler", "columns": "numeric" }, { "type": "OneHotEncoder", "columns": ["city"] }.`,
    );
  }
  const all = groups.flatMap(({ steps }) => steps);
  const steps = groups
    // Encoded categories are numbers too, so the numbers go first.
    .toSorted((a, b) => Number(b.columns === 'numeric') - Number(a.columns === 'numeric'))
    .flatMap(({ name: group, steps, columns }) =>
      steps.map(({ type, name, params }) => {
        const isShared = name !== undefined && all.filter((other) => other.name === name).length > 1;
        const own = isShared
          ? `${textOrEmpty(group)}_${textOrEmpty(name)}`
          : (name ?? (steps.length === 1 ? group : undefined));
        return tidy({ type, name: own, columns, params });
      }),
    );
  if (remainder === 'passthrough' || kinds.length === 2) return steps;
  if (remainder !== undefined && remainder !== 'drop')
    throw new NoReplacement(`${BY_HAND}; give the remainder’s step "columns": { "except": […] }, and list it first.`);
  restating.notes.push('The first step drops the other columns, as its "remainder" does.');
  const rest = kinds.length ? (kinds[0] === 'numeric' ? 'categorical' : 'numeric') : { except: named };
  return [{ type: 'DropColumns', columns: rest }, ...steps];
}

const isKind = (columns: unknown): boolean => columns === 'numeric' || columns === 'categorical';

function keepsColumns({ type, params }: Params): boolean {
  const { fillsGaps, rescales } = traitsOfStep({ type: textOrEmpty(type) });
  if (fillsGaps) return objectOf(params).add_indicator !== true;
  return rescales ?? /^(Log|YeoJohnson|PowerTransformer|QuantileTransformer|\w+Scaler)$/.test(textOrEmpty(type));
}

function reasonFor(type: string): string | undefined {
  if (declaredAs(type)) return 'A step is an object with the name of its class as "type"';
  if (BY_COLUMN.test(type)) return BY_HAND;
  if (CHAIN.test(type)) return 'Steps are one plain list here';
  if (type === 'passthrough') return 'Columns that no step takes are passed on';
  const isKnown = type === 'FunctionTransformer' || declaredAs(lookUp(SAME_STEP, type) ?? lookUp(MOST_ALIKE, type));
  return isKnown ? `There is no step ${quote(type)}` : undefined;
}

export function* stepRespellings(written: WrittenFile, steps: unknown, list: JsonPath): Generator<Respelling> {
  for (const [index, step] of listOf(steps).entries()) {
    const covers = [...list, index];
    const entry = asEntry(step);
    const declared = isJsonObject(step) ? declaredAs(step.type) : undefined;
    const setting = isJsonObject(step) ? [...covers, 'type'] : covers;
    const reason = reasonFor(bareName(entry.type));
    if (declared) yield* paramRespellings(written, declared, entry, covers, Object.keys(stepSchema.shape));
    else if (reason) yield replaced(written, { covers, setting, reason, restate: (each) => restateStep(step, each) });
    else if (MODELS.some(({ type }) => type === entry.type))
      yield { setting, covers, message: `${entry.type as string} is a model, not a step; move it to "models".` };
  }
}
