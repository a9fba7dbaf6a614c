import { createScanner, type Node } from 'jsonc-parser';
import type { JsonPath } from './errors';
import { deepestNode, inlineJson, parseJsonTree, readableJson } from './json-text';

/** `insert` puts a value into a list before the index that ends the path; an index of -1 appends. */
export type JsonEdit =
  | { readonly op: 'set' | 'insert'; readonly path: JsonPath; readonly value: unknown }
  | { readonly op: 'remove'; readonly path: JsonPath }
  | { readonly op: 'rename'; readonly path: JsonPath; readonly key: string };

/** A one-click change to a pipeline file. Each edit sees the file as the one before left it. */
export interface Fix {
  readonly title: string;
  readonly edits: readonly JsonEdit[];
}

/**
 * Changes only the characters that must change. jsonc-parser's own `modify` re-indents the whole
 * line that it touches, which unfolds a model that its author wrote on one line.
 */
export function applyJsonEdits(text: string, edits: readonly JsonEdit[]): string {
  return edits.reduce(applyEdit, text);
}

function applyEdit(text: string, edit: JsonEdit): string {
  const root = parseJsonTree(text);
  if (root?.type !== 'object') throw new Error('The pipeline file is not a JSON object, so it cannot be edited.');
  const { node, depth } = deepestNode(root, edit.path);
  const exists = depth === edit.path.length;
  const member = node.parent?.type === 'property' ? node.parent : node;

  if (edit.op === 'remove') return exists && node.parent ? removeMember(text, member) : text;
  if (edit.op === 'rename') {
    return exists && member !== node ? replaceNode(text, member.children![0], JSON.stringify(edit.key)) : text;
  }
  if (exists && edit.op === 'insert') return insertBefore(text, node, render(text, edit.value, node));
  if (exists) return replaceNode(text, node, render(text, edit.value, node));

  const [key, ...below] = edit.path.slice(depth);
  const value = nest(below, edit.value);
  if (node.type !== (typeof key === 'number' ? 'array' : 'object')) {
    return replaceNode(text, node, render(text, nest([key], value), node));
  }
  const prefix = typeof key === 'number' ? '' : `${JSON.stringify(key)}: `;
  return append(text, node, prefix + render(text, value, node.children?.at(-1) ?? node));
}

function nest(path: JsonPath, value: unknown): unknown {
  return path.reduceRight((inner, key) => (typeof key === 'number' ? [inner] : { [key]: inner }), value);
}

const endOf = (node: Node): number => node.offset + node.length;
const splice = (text: string, from: number, to: number, added: string): string =>
  text.slice(0, from) + added + text.slice(to);
const replaceNode = (text: string, node: Node, added: string): string => splice(text, node.offset, endOf(node), added);
const lineBreak = (text: string): string => (text.includes('\r\n') ? '\r\n' : '\n');
const lineStart = (text: string, offset: number): number => (offset ? text.lastIndexOf('\n', offset - 1) + 1 : 0);
const leadOf = (text: string, node: Node): string => text.slice(lineStart(text, node.offset), node.offset);
const startsLine = (text: string, node: Node): boolean => node.parent !== undefined && leadOf(text, node).trim() === '';

/** Lays a value out like `neighbour`: across lines only where that member has a line of its own. */
function render(text: string, value: unknown, neighbour: Node): string {
  const member = neighbour.parent?.type === 'property' ? neighbour.parent : neighbour;
  if (!startsLine(text, member)) return inlineJson(value);
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  return readableJson(value, leadOf(text, member), unit).replaceAll('\n', lineBreak(text));
}

function separatorFor(text: string, member: Node): string {
  return startsLine(text, member) ? lineBreak(text) + leadOf(text, member) : ' ';
}

function commaAfter(text: string, member: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(member));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function insertBefore(text: string, member: Node, added: string): string {
  return splice(text, member.offset, member.offset, `${added},${separatorFor(text, member)}`);
}

function append(text: string, container: Node, added: string): string {
  const last = container.children?.at(-1);
  if (!last) {
    const inside = container.offset + 1;
    const isBlank = text.slice(inside, endOf(container) - 1).trim() === '';
    const spaced = container.type === 'object' ? ` ${added} ` : added;
    return splice(text, inside, isBlank ? endOf(container) - 1 : inside, spaced);
  }
  const comma = commaAfter(text, last);
  const after = comma === undefined ? endOf(last) : comma + 1;
  // A comment at the end of the last member's line stays with that member.
  const comment = startsLine(text, last) ? (/^[ \t]*\/\/[^\r\n]*/.exec(text.slice(after))?.[0] ?? '') : '';
  const line = comment + separatorFor(text, last) + added;
  return splice(text, after, after + comment.length, comma === undefined ? `,${line}` : `${line},`);
}

function removeMember(text: string, member: Node): string {
  const container = member.parent!;
  const siblings = container.children!;
  const comma = commaAfter(text, member);
  const end = comma === undefined ? endOf(member) : comma + 1;
  const restOfLine = /^[ \t]*(\/\/[^\r\n]*)?\r?\n/.exec(text.slice(end));

  let removed: string;
  if (restOfLine && startsLine(text, member))
    removed = splice(text, lineStart(text, member.offset), end + restOfLine[0].length, '');
  else if (siblings.length === 1) return splice(text, container.offset + 1, endOf(container) - 1, '');
  else if (comma !== undefined) removed = text.slice(0, member.offset) + text.slice(end).replace(/^[ \t]+/, '');
  else removed = text.slice(0, member.offset).replace(/[ \t]+$/, '') + text.slice(end);

  const previous = siblings[siblings.indexOf(member) - 1];
  const strandedComma = comma === undefined && previous ? commaAfter(text, previous) : undefined;
  return strandedComma === undefined ? removed : splice(removed, strandedComma, strandedComma + 1, '');
}
