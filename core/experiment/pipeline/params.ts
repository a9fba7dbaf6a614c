import type { JsonPath } from '../../foundation/base/errors';
import type { ParamProblem, Params, ParamShape } from '../../foundation/base/params';
import { quote } from '../../foundation/base/text';
import { findEstimator } from '../../learn/models/estimators';
import { isJsonObject } from '../../foundation/base/json-values';
import { memoised } from '../../foundation/base/memoised';
import { explainMismatch, unknownName } from './explain';
import type { Mistake } from './pipeline';

/** What steps and models have in common. */
export interface Declared {
  readonly type: string;
  params(): ParamShape;
  check?(params: Params, classes?: readonly string[]): ParamProblem | undefined;
}

export const shapeOf = memoised((declared: Declared): ParamShape => declared.params());

/** Validates one value. An object is kept as written, because zod would drop a label such as `__proto__` from it. */
export function resolveParam(
  declared: Declared,
  key: string,
  value: unknown,
  setting: JsonPath,
  mistakes: Mistake[],
): unknown {
  const schema = shapeOf(declared)[key];
  const parsed = schema.safeParse(value);
  if (parsed.success && isJsonObject(value) && key.endsWith('estimator')) {
    // A model inside a parameter is filled in here, since a worker has no schemas.
    const model = findEstimator(String(value.type));
    const given = (value.params ?? {}) as Params;
    if (model) return { type: model.type, params: resolveParams(model, given, [...setting, 'params'], mistakes) };
  }
  if (parsed.success) return isJsonObject(value) ? value : parsed.data;
  if (value === undefined)
    mistakes.push({ setting, message: `${declared.type} needs the parameter ${quote(key)}; add it under "params".` });
  else mistakes.push(...explainMismatch(schema, value, setting, quote(key)));
  return undefined;
}

/** Validates `given` and fills in the defaults. */
export function resolveParams(declared: Declared, given: Params, setting: JsonPath, mistakes: Mistake[]): Params {
  const known = Object.keys(shapeOf(declared));
  for (const key of Object.keys(given)) {
    if (!known.includes(key))
      mistakes.push(unknownName(`${declared.type} has no parameter`, key, known, [...setting, key], true));
  }
  const entries = known.map((key): [string, unknown] => [
    key,
    resolveParam(declared, key, given[key], [...setting, key], mistakes),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A parameter that is accepted only so that code from scikit-learn runs says so first in its help. */
export const hasNoEffect = (description = ''): boolean => description.startsWith('No effect');
