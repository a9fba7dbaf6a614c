import { readableJson } from '../../foundation/base/json-text';
import type { Draft } from './draft';

const UNIT = '  ';

/** The pipeline file, with each reason as a comment above its setting. */
export function writeDraft({ json, reasons }: Draft): string {
  const lead = (path: string, indent: string): string =>
    (reasons.get(path) ?? []).map((reason) => `${indent}// ${reason}\n`).join('') + indent;

  const writeMembers = (object: object, prefix: string, indent: string): string =>
    Object.entries(object)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${lead(prefix + key, indent)}"${key}": ${writeValue(prefix + key, value, indent)}`)
      .join(',\n');

  const writeValue = (path: string, value: unknown, indent: string): string => {
    const inner = indent + UNIT;
    if (path === 'data') return `{\n${writeMembers(value as object, 'data.', inner)}\n${indent}}`;
    const isListed = (path === 'models' || path === 'steps') && Array.isArray(value) && value.length > 0;
    if (isListed)
      return `[\n${value.map((item, index) => lead(`${path}.${index}`, inner) + readableJson(item, inner)).join(',\n')}\n${indent}]`;
    return readableJson(value, indent, UNIT, indent.length + path.length);
  };
  return `{\n${writeMembers(json, '', UNIT)}\n}\n`;
}
