import { stepOfType, traitsOfStep } from './registry';
import type { FittedStep } from './step';

/** Columns of the table as it was read, each with its share. The shares add up to 1; a constant has none. */
type Origins = ReadonlyMap<string, number>;

export function keepsItsInputs(step: Pick<FittedStep, 'type' | 'suffix'>): boolean {
  return step.suffix !== undefined || traitsOfStep(step).keepsInputs === true;
}

/** Returns a function that traces a column, as it is after these steps, back to the table's own columns. */
export function originsAfter(steps: readonly FittedStep[]): (name: string) => Origins {
  const known = new Map<string, Origins>();
  const originsOf = (name: string): Origins => known.get(name) ?? new Map([[name, 1]]);
  for (const learned of steps) {
    const inputs = learned.inputs.map(originsOf);
    learned.columns?.forEach(({ outputs }, at) => outputs.forEach((name) => known.set(name, inputs[at])));
    const step = stepOfType(learned.type);
    if (step.kind !== 'table') continue;
    learned.outputs.forEach((name, output) => {
      const sources = step.sources?.(learned.state, output) ?? namesakeOrAll(learned, name);
      known.set(name, mix(sources, inputs));
    });
  }
  return originsOf;
}

function namesakeOrAll({ inputs, suffix = '' }: FittedStep, output: string): [number, number][] {
  const namesake = inputs.findIndex((input) => input + suffix === output);
  return namesake < 0 ? inputs.map((_, input) => [input, 1]) : [[namesake, 1]];
}

function mix(sources: Iterable<readonly [number, number]>, inputs: readonly Origins[]): Origins {
  const mixed = new Map<string, number>();
  let total = 0;
  for (const [input, weight] of sources) {
    if (weight === 0) continue;
    for (const [name, share] of inputs[input]) {
      mixed.set(name, (mixed.get(name) ?? 0) + weight * share);
      total += weight * share;
    }
  }
  for (const [name, weight] of mixed) mixed.set(name, weight / total);
  return mixed;
}
