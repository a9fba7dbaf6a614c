import type { JsonPath } from '../../foundation/base/errors';
import { LIMITS } from '../../foundation/base/limits';
import { formatCount, quote } from '../../foundation/base/text';
import { type Params } from '../../foundation/base/params';
import { sum } from '../../foundation/numeric/summary';
import { METRIC_SPELLINGS } from '../../learn/evaluation/metrics/scorer-names';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { searchables } from './candidates';
import { unknownName } from './explain';
import { removable } from './fixes';
import { resolveParam } from './params';
import { type Mistake, type ModelSpec, type SearchSpec, type HalvingSpec } from './pipeline';
import { type ModelJson } from './schema';
import { DEFAULT_DRAWS, halvingSchema } from './search-schema';
import {
  countCombinations,
  countValues,
  formOf,
  gridCandidates,
  randomCandidates,
  type Space,
  type Values,
} from './search-space';

/** A model's keys that mean nothing without a search. */
export const SEARCH_OPTIONS = ['halving', 'tie_break'] as const;

/** Where a model's searched values are written. */
export function spaceSetting(model: JsonPath, kind: SearchSpec['kind']): JsonPath {
  return kind === 'grid' ? [...model, 'grid'] : [...model, 'random', 'space'];
}

type BareModel = Omit<ModelSpec, 'search'>;

/** One grid or random space, and where it is written. */
interface PlacedSpace {
  readonly space: Space;
  readonly setting: JsonPath;
}

export function resolveSearch(written: ModelJson, model: BareModel, mistakes: Mistake[]): SearchSpec | undefined {
  const { grid, random, tie_break } = written;
  if (grid && random) {
    mistakes.push({
      setting: [...model.setting, 'random'],
      inKey: true,
      message: 'A model takes "grid" or "random", not both; remove one.',
    });
    return undefined;
  }
  const kind = grid ? 'grid' : 'random';
  const setting = spaceSetting(model.setting, kind);
  const spaces = Array.isArray(grid)
    ? grid.map((space, index) => ({ space: space as Space, setting: [...setting, index] }))
    : [{ space: (grid ?? random?.space ?? {}) as Space, setting }];
  if (spaces.every(({ space }) => Object.keys(space).length === 0)) {
    for (const key of SEARCH_OPTIONS.filter((option) => written[option]))
      mistakes.push(
        removable([...model.setting, key], `${quote(key)} needs a "grid" or "random"; add one, or remove it.`),
      );
    return undefined;
  }

  const faults = spaces.flatMap((placed) => keyMistakes(placed, model));
  mistakes.push(...faults);
  if (faults.length) return undefined;

  const combinations = sum(spaces.map(({ space }) => countCombinations(space)));
  const count = Math.min(combinations, random ? (random.n_iter ?? DEFAULT_DRAWS) : Infinity);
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

  const candidates = spaces.flatMap((placed) => {
    const own = random ? randomCandidates(placed.space, count, random.seed ?? 0) : gridCandidates(placed.space);
    checkValues(placed, own, model, mistakes);
    return own;
  });
  const space = Array.isArray(grid) ? valuesTaken(candidates) : spaces[0].space;
  const halving = resolveHalving(written.halving, model, space, mistakes);
  return {
    kind,
    candidates,
    space,
    ...(Array.isArray(grid) && { grids: grid }),
    ...(halving && { halving }),
    ...(tie_break && { tie_break: METRIC_SPELLINGS.get(tie_break) }),
  };
}

function keyMistakes({ space, setting }: PlacedSpace, model: BareModel): Mistake[] {
  const known = searchables(model).map(({ key }) => key);
  return Object.entries(space).flatMap(([key, values]) => {
    if (known.includes(key)) {
      const message = describeFault(key, values);
      return message ? [{ setting: [...setting, key], message }] : [];
    }
    const what = key.includes('.')
      ? `No step of ${quote(model.name)} has the parameter`
      : `${model.type} has no parameter`;
    return [unknownName(what, key, known, [...setting, key], true)];
  });
}

function checkValues(
  { space, setting }: PlacedSpace,
  candidates: readonly Params[],
  model: BareModel,
  mistakes: Mistake[],
): void {
  const targets = new Map(searchables(model).map((target) => [target.key, target]));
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
}

function valuesTaken(candidates: readonly Params[]): Space {
  const taken = new Map<string, Map<string, unknown>>();
  for (const [key, value] of candidates.flatMap((candidate) => Object.entries(candidate)))
    taken.set(key, (taken.get(key) ?? new Map<string, unknown>()).set(JSON.stringify(value), value));
  return Object.fromEntries([...taken].map(([key, values]) => [key, [...values.values()]]));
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

/** Parameters that count how long a fit goes on. */
const LENGTHS = ['n_estimators', 'max_iter'];

function resolveHalving(
  written: ModelJson['halving'],
  model: Omit<ModelSpec, 'search'>,
  space: Params,
  mistakes: Mistake[],
): HalvingSpec | undefined {
  if (!written) return undefined;
  const halving = halvingSchema.parse(written === true ? {} : written);
  // A combiner has no rows of its own to cut.
  if (combinerOfType(model.type)) return { ...halving, resource: 'folds' };

  const { resource } = halving;
  const setting = [...model.setting, 'halving', 'resource'];
  const lengths = new Set([...LENGTHS, ...(modelOfType(model.type).traits.levelsOff ?? [])]);
  const known = ['n_samples', 'folds', ...[...lengths].filter((param) => Number.isInteger(model.params[param]))];
  if (!known.includes(resource))
    mistakes.push(unknownName(`${model.type} cannot be halved by`, resource, known, setting));
  else if (Object.hasOwn(space, resource))
    mistakes.push({
      setting,
      message: `${quote(resource)} cannot be both searched and the resource; give its full value under "params".`,
    });
  return halving;
}
