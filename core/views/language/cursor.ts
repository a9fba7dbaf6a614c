import { createScanner, getLocation } from 'jsonc-parser';
import type { JsonPath } from '../../foundation/base/errors';

/** A place in a pipeline file, in terms of its JSON. */
export interface Cursor {
  /** To the value, or for a key to the object that holds it. */
  readonly path: JsonPath;
  readonly inKey: boolean;
  /** The token that a completion replaces, quotes included; empty where nothing is typed yet. */
  readonly start: number;
  readonly end: number;
  readonly quoted: boolean;
  /** What the token says. */
  readonly word: string;
  /** The first character of the next token; empty at the end of the file. */
  readonly next: string;
  /** The token is a name inside a formula, and not a whole JSON value. */
  readonly inFormula?: boolean;
}

const PUNCTUATION = /^[[\]{}:,]?$/;

/** Undefined inside a comment. */
export function cursorAt(text: string, offset: number): Cursor | undefined {
  const scanner = createScanner(text);
  let token = { start: offset, end: offset, word: '' };
  while (scanner.getPosition() < Math.min(offset + 1, text.length)) {
    scanner.scan();
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const raw = text.slice(start, end);
    if (end < offset || PUNCTUATION.test(raw.trim())) continue;
    if (/^\/[/*]/.test(raw)) {
      if (start < offset && (offset < end || raw[1] === '/')) return undefined;
      continue;
    }
    // A string with no closing quote runs to the end of the line, over brackets that must stay.
    const isOpen = raw[0] === '"' && !/^"(?:[^"\\]|\\.)*"$/.test(raw);
    token = isOpen
      ? { start, end: offset, word: text.slice(start + 1, offset) }
      : { start, end, word: scanner.getTokenValue() };
    break;
  }

  // With a stand-in for the token, a half-typed word has a place in the tree like any string.
  const { path, isAtPropertyKey: inKey } = getLocation(`${text.slice(0, token.start)}"_"`, token.start + 1);
  const following = createScanner(text, true);
  following.setPosition(token.end);
  following.scan();
  return {
    ...token,
    path: inKey ? path.slice(0, -1) : path,
    inKey,
    quoted: token.start < token.end && text[token.start] === '"',
    next: text[following.getTokenOffset()] ?? '',
  };
}
