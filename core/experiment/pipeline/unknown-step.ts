import { distance } from 'fastest-levenshtein';
import type { JsonPath } from '../../foundation/base/errors';
import { quote, quoteList } from '../../foundation/base/text';
import { STEPS } from '../../learn/steps/registry';
import { unknownName } from './explain';
import type { Mistake } from './pipeline';

/** A slip of the fingers, or part of a name. Two steps that only end alike, in Transformer say, do different things. */
function mayBeMeant(typed: string, type: string): boolean {
  const slips = distance(typed, type);
  return slips <= Math.min(3, Math.floor(type.length / 4)) || (typed.length > 3 && type.includes(typed));
}

export function unknownStep(written: string, setting: JsonPath): Mistake {
  const types = STEPS.map(({ type }) => type);
  const typed = written.toLowerCase().replace(/[^a-z0-9]/g, '');
  const likely = types.filter((type) => mayBeMeant(typed, type.toLowerCase()));
  if (likely.length) return unknownName('There is no step', written, likely, setting);
  return { setting, message: `There is no step ${quote(written)}; choose from ${quoteList(types, types.length)}.` };
}
