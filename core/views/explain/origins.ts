import type { TrainedModel } from '../../experiment/record/run';
import { originsAfter } from '../../learn/steps/origins';
import { traitsOfStep } from '../../learn/steps/registry';

/** For each feature that the steps give a model, the positions among `names` of the columns that it is made from. */
export function originsOf({ steps, features }: TrainedModel, names: readonly string[]): (readonly number[])[] {
  const positions = new Map(names.map((name, at) => [name, at]));
  // The user's own code may make any of its outputs from any of its inputs, whatever it calls them.
  const unknown = steps.flatMap((step, at) => {
    if (!traitsOfStep(step).runsUserCode) return [];
    const before = originsAfter(steps.slice(0, at));
    return step.inputs.flatMap((input) => [...before(input).keys()]);
  });
  const after = originsAfter(steps);
  return features.map((feature) => {
    const known = [...after(feature).keys()];
    const columns = known.some((name) => unknown.includes(name)) ? new Set([...known, ...unknown]) : known;
    return [...columns].flatMap((name) => positions.get(name) ?? []);
  });
}
