import type { Params } from '../../../foundation/base/params';
import { MODELS } from '../../../learn/models/registry';
import { isJsonObject, listOf, objectOf } from '../../../foundation/base/json-values';
import { modelSchema } from '../schema';
import { libraryOf, restateBooster } from './boosters';
import { searchKeyFor } from './params';
import { argumentsOf, asEntry, bareName, byEachName, lookUp, NoReplacement, type Restating, tidy } from './respelling';
import { restateStep } from './steps';
import { restateCv, restateScoring } from './validation';

// scikit-learn's classes that wrap a model. Here each is a key of the model, or of the file.

interface Wrapper {
  /** Opens the message. */
  readonly reason: string;
  /** The model inside, with what the wrapper adds to it. */
  readonly unwrap: (given: Params, restating: Restating, type: string) => Params;
}

function inner(written: unknown, example: string): Params {
  if (asEntry(written).type === undefined) throw new NoReplacement(example);
  return asEntry(written);
}

const SEARCH = 'A search is a key of its model here';

function unwrapSearch(given: Params, restating: Restating, type: string): Params {
  const isRandom = type.includes('Random');
  const example = isRandom
    ? '"random": { "n_iter": 20, "space": { "C": { "loguniform": [0.01, 100] } } }'
    : '"grid": { "C": [0.1, 1, 10] }';
  const model = inner(given.estimator, `${SEARCH}; write the model itself, as in { "type": "SVC", ${example} }.`);
  const { cv, scoring, refit, factor, resource, min_resources } = given;
  if (cv != null) restating.edits.push({ op: 'set', path: ['cv'], value: restateCv(cv, restating) });
  if (scoring != null) {
    const leading = typeof refit === 'string' ? [objectOf(scoring)[refit] ?? refit] : [];
    const value = [...new Set([...leading, ...restateScoring(scoring, restating.file)])];
    restating.edits.push({ op: 'set', path: ['metrics'], value });
  }
  const draws = [given.n_iter, given.n_candidates].find((count) => typeof count === 'number');
  const search = isRandom
    ? { random: tidy({ n_iter: draws, seed: given.random_state ?? undefined, space: given.param_distributions }) }
    : { grid: given.param_grid ?? given.grid };
  const halving = tidy({
    factor,
    resource,
    min_resources: typeof min_resources === 'number' ? min_resources : undefined,
  });
  return {
    ...model,
    ...search,
    ...(type.startsWith('Halving') && { halving: Object.keys(halving).length ? halving : true }),
  };
}

const CHAIN = 'A model lists its own steps here';
const TRANSFORM = 'Transforming the target is a setting of the file here';
const THRESHOLD = 'A threshold is a key of its model here';

export const WRAPPERS = byEachName<Wrapper>({
  'GridSearchCV RandomizedSearchCV HalvingGridSearchCV HalvingRandomSearchCV': { reason: SEARCH, unwrap: unwrapSearch },
  'Pipeline make_pipeline': {
    reason: CHAIN,
    unwrap({ steps }, restating) {
      const example = '{ "type": "SVC", "steps": [{ "type": "StandardScaler" }] }';
      const { name: _, ...model } = inner(listOf(steps).at(-1), `${CHAIN}; write the model itself, as in ${example}.`);
      const before = listOf(steps).slice(0, -1);
      return { ...model, steps: before.flatMap((step) => restateStep(step, restating)) };
    },
  },
  TransformedTargetRegressor: {
    reason: TRANSFORM,
    unwrap({ regressor = 'LinearRegression', func }, { edits, notes }) {
      const value = bareName(func);
      if (!/^log(10|1p)?$/.test(value)) {
        throw new NoReplacement(
          `${TRANSFORM}; list the regressor itself, and add "target_transform": "log" to "data" (or "log10", or "log1p").`,
        );
      }
      edits.push({ op: 'set', path: ['data', 'target_transform'], value });
      notes.push('It applies to every model, and scores are then on the transformed scale.');
      return asEntry(regressor);
    },
  },
  'FixedThresholdClassifier TunedThresholdClassifierCV': {
    reason: THRESHOLD,
    unwrap({ estimator, threshold }, { notes }, type) {
      const value = type.startsWith('Tuned') ? 'tune' : typeof threshold === 'number' ? threshold : 0.5;
      if (value === 'tune') notes.push('It is tuned for the first of "metrics".');
      return {
        ...inner(estimator, `${THRESHOLD}; give the model itself "threshold": ${JSON.stringify(value)}.`),
        threshold: value,
      };
    },
  },
});

/** The entry of `models` for an estimator, however it is wrapped and whichever library it is from. */
export function restateModel(written: unknown, restating: Restating): Params {
  const entry = asEntry(written);
  const type = bareName(entry.type);
  const wrapper = lookUp(WRAPPERS, type);
  const ownKeys = Object.keys(modelSchema.shape).filter((key) => key !== 'type' && key !== 'params');
  const own = Object.fromEntries(Object.entries(entry).filter(([key]) => ownKeys.includes(key)));
  if (wrapper) {
    const model = wrapper.unwrap(argumentsOf(entry), restating, type);
    return restateModel({ ...own, ...tidy(model), name: own.name ?? model.name }, restating);
  }

  const beside = Object.fromEntries(Object.entries(entry).filter(([key]) => !ownKeys.includes(key)));
  const booster = libraryOf(type) && restateBooster(type, argumentsOf(beside), restating);
  const declared = MODELS.find((model) => model.type === (booster?.type ?? type));
  const steps = listOf(own.steps ?? restating.file.steps).map(objectOf);
  const restateSpace = (space: unknown): unknown => {
    if (Array.isArray(space)) return space.map(restateSpace);
    if (!isJsonObject(space)) return space;
    const keyFor = (key: string) => {
      const ours = searchKeyFor(key, declared, steps);
      // A booster's values are converted by their own library's names.
      return booster && !ours?.includes('.') ? key.split('__').at(-1)! : (ours ?? key);
    };
    const renamed = Object.fromEntries(Object.entries(space).map(([key, values]) => [keyFor(key), values]));
    return booster ? booster.restateSpace(renamed) : renamed;
  };
  const grid = restateSpace(own.grid);
  const space = restateSpace(objectOf(own.random).space);
  const searched = isJsonObject(grid) ? grid : objectOf(space);
  const params = Object.entries(booster?.params ?? argumentsOf(beside)).filter(
    ([key]) => !Object.hasOwn(searched, key),
  );
  return tidy({
    name: own.name,
    type: booster?.type ?? type,
    params: Object.fromEntries(params),
    ...own,
    grid,
    random: own.random === undefined ? undefined : { ...objectOf(own.random), space },
  });
}
