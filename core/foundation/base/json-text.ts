import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import type { JsonPath } from './errors';

export interface TextRange {
  readonly offset: number;
  readonly length: number;
  /** Of the start, counting from 1. */
  readonly line: number;
  readonly column: number;
}

export function parseJsonTree(text: string): Node | undefined {
  return parseTree(text, [], { allowTrailingComma: true });
}

export function rangeAt(text: string, offset: number, length: number): TextRange {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { offset, length, line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** The deepest node that exists along `path`, and how many of the path's segments lead to it. */
export function deepestNode(root: Node, path: JsonPath): { node: Node; depth: number } {
  for (let depth = path.length; depth > 0; depth--) {
    const node = findNodeAtLocation(root, path.slice(0, depth));
    if (node) return { node, depth };
  }
  return { node: root, depth: 0 };
}

/** Where a setting is written. For one that is absent, the key or first line of what should hold it. */
export function locateSetting(text: string, path: JsonPath, part: 'key' | 'value' = 'value'): TextRange {
  const root = parseJsonTree(text);
  if (!root) return rangeAt(text, 0, 0);
  const { node, depth } = deepestNode(root, path);
  const firstLine = text.slice(node.offset, node.offset + node.length).split(/[\r\n]/, 1)[0];
  const key = node.parent?.type === 'property' ? node.parent.children![0] : undefined;
  const useKey = part === 'key' || depth < path.length || firstLine.length < node.length;
  return key && useKey ? rangeAt(text, key.offset, key.length) : rangeAt(text, node.offset, firstLine.length);
}

const LINE_WIDTH = 110;

/** JSON on one line, spaced as a person would. */
export function inlineJson(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inlineJson).join(', ')}]`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  const members = definedEntries(value).map(([key, item]) => `${JSON.stringify(key)}: ${inlineJson(item)}`);
  return members.length ? `{ ${members.join(', ')} }` : '{}';
}

/** JSON that breaks across lines only where a value does not fit on one. `used` is the width taken before it. */
export function readableJson(value: unknown, indent = '', unit = '  ', used = indent.length): string {
  const inline = inlineJson(value);
  if (value === null || typeof value !== 'object' || used + inline.length <= LINE_WIDTH) return inline;
  const inner = indent + unit;
  const members = Array.isArray(value)
    ? value.map((item) => readableJson(item, inner, unit))
    : definedEntries(value).map(
        ([key, item]) => `${JSON.stringify(key)}: ${readableJson(item, inner, unit, inner.length + key.length + 4)}`,
      );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return `${open}\n${members.map((member) => inner + member).join(',\n')}\n${indent}${close}`;
}

function definedEntries(value: object): [string, unknown][] {
  return Object.entries(value).filter(([, item]) => item !== undefined);
}
