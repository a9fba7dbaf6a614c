import type { JsonPath } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { formatCount, quote } from '../../foundation/base/text';
import { searchables } from './candidates';
import { unknownName } from './explain';
import { resolveParam } from './params';
import type { Mistake, ModelSpec, SearchSpec } from './pipeline';
import type { ModelJson } from './schema';
import {
  countCombinations,
  countValues,
  formOf,
  gridCandidates,
  randomCandidates,
  type Space,
  type Values,
} from './search-space';

const DEFAULT_DRAWS = 10;

/** Where a model's searched values are written. */
export function spaceSetting(model: JsonPath, kind: SearchSpec['kind']): JsonPath {
  return kind === 'grid' ? [...model, 'grid'] : [...model, 'random', 'space'];
}

export function resolveSearch(
  { grid, random }: ModelJson,
  model: Omit<ModelSpec, 'search'>,
  mistakes: Mistake[],
): SearchSpec | undefined {
  const space = (grid ?? random?.space ?? {}) as Space;
  const kind = grid ? 'grid' : 'random';
  const setting = spaceSetting(model.setting, kind);
  if (grid && random) {
    mistakes.push({
      setting: [...model.setting, 'random'],
      inKey: true,
      message: 'A model takes "grid" or "random", not both; remove one.',
    });
    return undefined;
  }
  if (Object.keys(space).length === 0) return undefined;

  const before = mistakes.length;
  const targets = new Map(searchables(model).map((target) => [target.key, target]));
  for (const [key, values] of Object.entries(space)) {
    const fault = targets.has(key) ? describeFault(key, values) : undefined;
    if (fault) mistakes.push({ setting: [...setting, key], message: fault });
    if (!targets.has(key)) {
      const what = key.includes('.')
        ? `No step of ${quote(model.name)} has the parameter`
        : `${model.type} has no parameter`;
      mistakes.push(unknownName(what, key, [...targets.keys()], [...setting, key], true));
    }
  }
  if (mistakes.length > before) return undefined;

  const count = Math.min(countCombinations(space), random ? (random.n_iter ?? DEFAULT_DRAWS) : Infinity);
  if (count > LIMITS.candidates) {
    const size = count < 1e15 ? formatCount(count) : 'far too many';
    const remedy = random ? 'lower "n_iter"' : 'list fewer values, or draw from them with "random"';
    mistakes.push({
      setting,
      inKey: true,
      message: `This search has ${size} candidates and the limit is ${formatCount(LIMITS.candidates)}; ${remedy}.`,
    });
    return undefined;
  }

  const candidates = random ? randomCandidates(space, count, random.seed ?? 0) : gridCandidates(space);
  for (const [key, values] of Object.entries(space)) {
    const { declared, param } = targets.get(key)!;
    if (Array.isArray(values)) {
      values.forEach((value, index) => resolveParam(declared, param, value, [...setting, key, index], mistakes));
      continue;
    }
    const found: Mistake[] = [];
    for (const candidate of candidates)
      if (!found.length) resolveParam(declared, param, candidate[key], [...setting, key], found);
    mistakes.push(...found.map(({ setting, message }) => ({ setting, message })));
  }
  return { kind, candidates, space };
}

function describeFault(key: string, values: Values): string | undefined {
  if (Array.isArray(values)) return undefined;
  if (Object.keys(values).length !== 1)
    return `${quote(key)} needs a list of values, or an object with one key such as "range"; write one of those.`;
  const [form, [low, high]] = formOf(values)!;
  const count = countValues(values);
  if (count === 0)
    return `The range of ${quote(key)} holds no values; it runs from the first number up to the second, in steps of the third.`;
  if (count === undefined && low >= high)
    return `The ${form} of ${quote(key)} is empty; give [low, high] with low below high.`;
  return form === 'randint' && high - low > 2 ** 32
    ? `The randint of ${quote(key)} spans more than 2^32 values; narrow it.`
    : undefined;
}
