// Reading JSON that may hold anything, as a file does while it is being edited.
import { getNodeValue } from 'jsonc-parser';
import type { JsonPath } from './errors';
import { parseJsonTree } from './json-text';

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export const objectOf = (value: unknown): Readonly<Record<string, unknown>> => (isJsonObject(value) ? value : {});
export const listOf = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : []);

export function memberOf(value: unknown, key: string | number): unknown {
  if (typeof key === 'number') return listOf(value)[key];
  return isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

export const valueAt = (root: unknown, path: JsonPath): unknown => path.reduce(memberOf, root);

/** Its objects have no prototype, so a column named `__proto__` is an ordinary key. */
export function valueInText(text: string, path: JsonPath = []): unknown {
  const tree = parseJsonTree(text);
  return valueAt(tree && getNodeValue(tree), path);
}
