import type * as z from 'zod';
import type { JsonPath } from '../../../foundation/base/errors';
import type { Params } from '../../../foundation/base/params';
import { MODELS } from '../../../learn/models/registry';
import { STEPS } from '../../../learn/steps/registry';
import { objectOf } from '../../../foundation/base/json-values';
import { type Declared, shapeOf } from '../params';
import { BOOSTER_PARAMS, boosterValue } from './boosters';
import { unknownModel } from './model-names';
import {
  argumentsOf,
  asEntry,
  bareName,
  byEachName,
  lookUp,
  moved,
  needless,
  replaced,
  type Respelling,
  textOrEmpty,
  tidy,
  type WrittenFile,
} from './respelling';

/** scikit-learn's parameters that some step or model here does without, and why. */
const NEEDLESS = byEachName({
  'sparse sparse_output dtype': 'mlpipe chooses how to hold the columns',
  'copy copy_X copy_x': 'the table is never changed',
  n_jobs: 'a run uses every core',
  'verbose verbose_feature_names_out': 'it changes no result',
  random_state: 'nothing here is drawn at random',
});

const OLDER_NAMES = { base_estimator: 'estimator', seed: 'random_state' };

export const takes = (declared: Declared | undefined, param: string): boolean =>
  declared !== undefined && Object.hasOwn(shapeOf(declared), param);

/** The parameter that another library, or an older scikit-learn, calls `key`. */
function otherNameOf(declared: Declared, key: string): string | undefined {
  const name = lookUp(declared.type.startsWith('HistGradientBoosting') ? BOOSTER_PARAMS : OLDER_NAMES, key);
  return name !== undefined && takes(declared, name) ? name : undefined;
}

/** The parameters of a step or model of a known type: beside `params`, or in it under other names. */
export function* paramRespellings(
  written: WrittenFile,
  declared: Declared,
  entry: Params,
  at: JsonPath,
  ownKeys: readonly string[],
): Generator<Respelling> {
  for (const [key, value] of Object.entries(entry)) {
    if (!ownKeys.includes(key) && takes(declared, key)) yield moved([...at, key], [...at, 'params', key], value, entry);
  }
  const params = objectOf(entry.params);
  for (const [key, value] of Object.entries(params)) {
    const setting = [...at, 'params', key];
    if (takes(declared, key)) {
      yield* innerModelRespellings(written, shapeOf(declared)[key], value, setting);
      continue;
    }
    const last = key.split('__').at(-1)!;
    const name = takes(declared, last) ? last : otherNameOf(declared, last);
    const converted = name && name !== last && declared.type.startsWith('Hist') ? boosterValue(name, value) : value;
    const reason = lookUp(NEEDLESS, key);
    if (name && converted !== undefined) yield moved(setting, [...at, 'params', name], converted, params);
    else if (key === 'columns' && ownKeys.includes(key)) yield moved(setting, [...at, key], value, params);
    else if (reason) yield needless(setting, reason);
  }
}

/** A parameter that holds a model of its own, such as RFE's `estimator`. */
function* innerModelRespellings(
  written: WrittenFile,
  schema: z.ZodType,
  value: unknown,
  covers: JsonPath,
): Generator<Respelling> {
  const entry = asEntry(value);
  if (!String(covers.at(-1)).endsWith('estimator') || typeof entry.type !== 'string') return;
  // Passes over a parameter that names a model of the file and holds none.
  if (!schema.safeParse({ type: 'Ridge' }).success) return;
  if (!schema.safeParse(value).success) {
    const restate = () => [tidy({ type: bareName(entry.type), params: argumentsOf(entry) })];
    yield replaced(written, { covers, reason: 'A model is an object with "type" and "params"', restate });
  } else if (!MODELS.some(({ type }) => type === entry.type)) {
    yield { ...unknownModel(entry.type, [...covers, 'type'], written), covers };
  }
}

/**
 * Our key for scikit-learn's `clf__C` or `preprocessor__num__imputer__strategy`. The file need not name its parts as
 * the tutorial does, so a step is also known by its type, and the model by having the parameter.
 */
export function searchKeyFor(key: string, model: Declared | undefined, steps: readonly Params[]): string | undefined {
  const [param, owner, group] = key.split(key.includes('__') ? '__' : '.').toReversed();
  const own = model && (takes(model, param) ? param : otherNameOf(model, param));
  if (owner === undefined) return own;

  const declaredAs = (type: unknown) => STEPS.find((step) => step.type === type);
  const able = steps.filter(({ type }) => takes(declaredAs(type), param));
  const isCalled = (step: Params) => textOrEmpty(step.type).toLowerCase().includes(owner.toLowerCase());
  const isModels = own !== undefined && !able.some(isCalled);
  const matches = [
    able.filter(({ name }) => name === `${group}_${owner}`),
    able.filter(({ name }) => name === owner),
    able.filter(isCalled),
    isModels || !key.includes('__') ? [] : able,
  ].find((found) => found.length);
  if (!matches) return own;
  const [{ name, type }] = matches;
  const isAddressable = name !== undefined || steps.filter((step) => step.type === type).length === 1;
  return matches.length === 1 && isAddressable ? `${textOrEmpty(name ?? type)}.${param}` : undefined;
}
