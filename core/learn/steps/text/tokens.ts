// Cutting text into words as Python's `re` and `str` would, whose classes of characters differ from JavaScript's.
import { messageOf } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/text';
import type { ApplyContext } from '../context';
import { paramError } from '../errors';

export const USUAL_TOKENS = String.raw`(?u)\b\w\w+\b`;

const WORD = String.raw`\p{L}\p{N}_`;
const SPACE = String.raw`\t-\r\x1c- \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;
const CLASSES: Record<string, string> = { w: WORD, d: String.raw`\p{Nd}`, s: SPACE };
const EDGE = `(?:(?<=[${WORD}])(?![${WORD}])|(?<![${WORD}])(?=[${WORD}]))`;

export const SPACES = new RegExp(`[${SPACE}]+`, 'u');
export const RUNS_OF_SPACES = new RegExp(`[${SPACE}]{2,}`, 'gu');

/** Throws if the pattern is not one that both languages know. */
function compileTokens(pattern: string): RegExp {
  if (pattern === USUAL_TOKENS) return new RegExp(`[${WORD}]{2,}`, 'gu');
  const flags = /^\(\?([uis]+)\)/.exec(pattern);
  const source = pattern
    .slice(flags?.[0].length)
    .replace(/\[\^?\]?(?:\\.|[^\]\\])*\]|\\.|\(\?P</gs, (part) =>
      part === '(?P<' ? '(?<' : part[0] === '[' ? translateSet(part) : translateEscape(part),
    );
  return new RegExp(source, [...new Set(`gu${flags?.[1] ?? ''}`)].join(''));
}

function translateEscape(escape: string): string {
  const letter = escape[1];
  if (letter === 'b') return EDGE;
  if (letter === 'B') return `(?!${EDGE})`;
  const members = CLASSES[letter.toLowerCase()];
  return members ? `[${letter in CLASSES ? '' : '^'}${members}]` : plainEscape(escape);
}

/** Python lets any symbol be escaped. */
const plainEscape = (escape: string) => (/\w/.test(escape[1]) ? escape : `\\u{${escape.charCodeAt(1).toString(16)}}`);

/** A set becomes a choice between its members, since JavaScript cannot put the complement of a class inside one. */
function translateSet(set: string): string {
  const isNegated = set[1] === '^';
  const choices: string[] = [];
  const rest = set.slice(isNegated ? 2 : 1, -1).replace(/\\.|[\]^]/gs, (part) => {
    if (part.length === 1) return `\\${part}`;
    if (!(part[1].toLowerCase() in CLASSES)) return plainEscape(part);
    choices.push(translateEscape(part));
    return '';
  });
  const any = [...choices, `[${rest}]`].join('|');
  return isNegated ? `(?:(?!${any})[^])` : `(?:(?=${any})[^])`;
}

export function tokenPatternProblem(pattern: string): string | undefined {
  try {
    const groups = new RegExp(`${compileTokens(pattern).source}|`, 'u').exec('')!.length - 1;
    return groups > 1 ? 'token_pattern can capture only one group; start the others with "(?:".' : undefined;
  } catch (error) {
    return `${quote(pattern)} is not a regular expression (${messageOf(error).split(': ').at(-1)}); put a backslash before any symbol meant literally.`;
  }
}

/** The time allowed: so much, and more for more text. A sound pattern reads a megabyte in a few milliseconds. */
const PATIENCE_MS = 5000;
const CHARACTERS_PER_MS = 200;

/** The words of each text. A user's pattern that would backtrack for hours is refused. */
export function findWords(texts: readonly string[], pattern: string, timeLimit: ApplyContext['timeLimit']): string[][] {
  const expression = compileTokens(pattern);
  if (pattern === USUAL_TOKENS) return texts.map((text) => text.match(expression) ?? []);
  const find = () => texts.map((text) => Array.from(text.matchAll(expression), (match) => match.at(-1) ?? ''));
  const timeout = PATIENCE_MS + Math.ceil(texts.reduce((total, text) => total + text.length, 0) / CHARACTERS_PER_MS);
  const words = timeLimit ? timeLimit(timeout, find) : find();
  if (words) return words;
  throw paramError(
    'token_pattern',
    'token_pattern takes too long; remove a repetition inside a repetition, as in (a+)+.',
  );
}

/** U+0345 has the highest combining class, so normalising moves it past any other mark that has one. */
const isAccent = (mark: string) => mark === '\u0345' || `\u0345${mark}`.normalize('NFD')[0] !== '\u0345';

export function stripAccents(text: string, how: 'ascii' | 'unicode'): string {
  const apart = text.normalize('NFKD');
  return how === 'ascii'
    ? apart.replace(/\P{ASCII}/gu, '')
    : apart.replace(/\p{M}/gu, (mark) => (isAccent(mark) ? '' : mark));
}
