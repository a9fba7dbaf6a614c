import { createScanner, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { rangeAt } from '../../foundation/base/json-text';
import { LIMITS } from '../../foundation/base/limits';
import { quote } from '../../foundation/base/text';
import type { Problem } from './pipeline';
import { asShare } from './shares';

const SYNTAX_MESSAGES: Readonly<Record<string, string>> = {
  InvalidSymbol: 'This is not JSON; put text in double quotes, and write true, false and null in lower case.',
  InvalidNumberFormat: 'This is not a JSON number; write it as in 0.5 or 1e-3.',
  PropertyNameExpected: 'A key is missing here; write one in double quotes.',
  ValueExpected: 'A value is missing here; add one.',
  ColonExpected: 'A colon is missing here; add one after the key.',
  CommaExpected: 'A comma is missing before this; add one.',
  CloseBraceExpected: 'An object is never closed; add a }.',
  CloseBracketExpected: 'A list is never closed; add a ].',
  EndOfFileExpected: 'The pipeline has already ended; remove this, or the } before it.',
  UnexpectedEndOfComment: 'A comment is never closed; add */.',
  UnexpectedEndOfString: 'This text is never closed; add a double quote.',
  UnexpectedEndOfNumber: 'This number is cut short; add its last digits.',
  InvalidEscapeCharacter: 'A backslash in text must be doubled; in a path, use / instead.',
  InvalidUnicode: 'A \\u must be followed by four hexadecimal digits; in a path, use / instead.',
  InvalidCharacter: 'This text holds a raw tab or control character; write a tab as \\t.',
};

/** Parses JSON with comments and trailing commas. Only the first syntax error is given, since the rest follow from it. */
export function parseJsonc(text: string): { value?: unknown; problem?: Problem } {
  const problemAt = (offset: number, length: number, message: string) => ({
    problem: { message, setting: [], range: rangeAt(text, offset, length) },
  });
  const tooDeep = firstTooDeep(text);
  if (tooDeep !== undefined)
    return problemAt(tooDeep, 1, `This is nested more than ${LIMITS.jsonDepth} levels deep; flatten it.`);

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length) {
    const { offset, length, error } = errors[0];
    return problemAt(
      offset,
      length,
      SYNTAX_MESSAGES[printParseErrorCode(error)] ?? 'This is not valid JSON; correct it.',
    );
  }
  if (!root) return problemAt(0, 0, 'The file is empty; start with { "data": { "path": "data.csv", "target": "…" } }.');
  const repeated = firstRepeatedKey(root);
  if (repeated)
    return problemAt(
      repeated.offset,
      repeated.length,
      `The key ${quote(repeated.value as string)} is given twice; remove one.`,
    );
  return { value: valueOf(root) };
}

/** Runs before parsing, which recurses. */
function firstTooDeep(text: string): number | undefined {
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length;) {
    scanner.scan();
    const first = text[scanner.getTokenOffset()];
    if (first === '}' || first === ']') depth = Math.max(0, depth - 1);
    else if ((first === '{' || first === '[') && ++depth > LIMITS.jsonDepth) return scanner.getTokenOffset();
  }
  return undefined;
}

function firstRepeatedKey(node: Node): Node | undefined {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    if (child.type === 'property') {
      const key = child.children![0];
      if (seen.has(key.value as string)) return key;
      seen.add(key.value as string);
    }
    const below = firstRepeatedKey(child);
    if (below) return below;
  }
  return undefined;
}

/** `Object.fromEntries` keeps a key such as `__proto__` an ordinary one. */
function valueOf(node: Node, key = ''): unknown {
  if (node.type === 'array') return node.children!.map((child) => valueOf(child, key));
  if (node.type === 'number' && node.length > 1) return asShare(key, node.value);
  if (node.type !== 'object') return node.value;
  return Object.fromEntries(
    node.children!.map(({ children }) => [children![0].value, valueOf(children![1], children![0].value as string)]),
  );
}
