import type { Params } from '../../foundation/base/params';
import { quote } from '../../foundation/base/text';
import { combinerOfType, modelOfType } from '../../learn/models/registry';
import { unknownName } from './explain';
import type { HalvingSpec, Mistake, ModelSpec } from './pipeline';
import type { ModelJson } from './schema';
import { halvingSchema } from './search-schema';

/** Parameters that count how long a fit goes on. */
const LENGTHS = ['n_estimators', 'max_iter'];

export function resolveHalving(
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
