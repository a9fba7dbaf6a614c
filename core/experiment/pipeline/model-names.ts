// The extension imports this, so it reads the text and needs no schema.
import { valueInText } from '../../foundation/base/json-values';
import { follow } from './rebase-fix';

interface Named {
  readonly name?: string;
  readonly type: string;
}

export function unusedName(wanted: string, taken: ReadonlySet<string | undefined>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted} ${number}`;
  return name;
}

/** A model with no name takes its type's, numbered if that is taken. */
export function modelNames(models: readonly Named[]): string[] {
  const taken = new Set(models.map(({ name }) => name));
  return models.map(({ name, type }) => {
    name ??= unusedName(type, taken);
    taken.add(name);
    return name;
  });
}

function namesIn(text: string): string[] {
  const models = valueInText(text, ['models']);
  return Array.isArray(models) ? modelNames(models.map((model: Named | null) => model ?? { type: '' })) : [];
}

/**
 * What a model of the text `then` is called in the text `now`; undefined if it has gone. Its name alone does not tell:
 * delete the first of two unnamed forests, and the second takes its name.
 */
export function nameNow(name: string, then: string, now: string): string | undefined {
  const index = namesIn(then).indexOf(name);
  const moved = index < 0 ? undefined : follow(['models', index], then, now);
  return moved && namesIn(now)[moved[1] as number];
}
