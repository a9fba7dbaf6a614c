// A formula's text as a tree whose nodes know where they stand. jsep reads it; nothing here ever runs it.
import jsep from 'jsep';
import { InputError } from '../../../foundation/base/errors';
import { quote } from '../../../foundation/base/text';

interface Span {
  readonly start: number;
  readonly end: number;
}

export type Syntax = Span &
  (
    | { readonly kind: 'column'; readonly name: string }
    | { readonly kind: 'value'; readonly value: number | string | boolean | null }
    | { readonly kind: 'list'; readonly args: readonly Syntax[] }
    | { readonly kind: 'call'; readonly name: string; readonly args: readonly Syntax[] }
  );

export class FormulaError extends InputError {
  constructor(
    reason: string,
    readonly span: Span,
  ) {
    super(reason, undefined, ['params', 'formula']);
  }
}

const COMPARISON = 4;
/** Python's order. `&` and `|` are as loose as the words, so that they need no brackets. */
const BINARY: Record<string, number> = {
  ...{ or: 1, '||': 1, '|': 1, and: 2, '&&': 2, '&': 2 },
  ...Object.fromEntries(['==', '!=', '<', '<=', '>', '>=', 'in', '='].map((operator) => [operator, COMPARISON])),
  ...{ '+': 5, '-': 5, '*': 6, '/': 6, '//': 6, '%': 6, '**': 8, '^': 8 },
};
const UNARY: Record<string, number> = { not: 3, '!': 3, '~': 3, '-': 7, '+': 7 };
const SPELLINGS: Record<string, string> = {
  '||': 'or',
  '|': 'or',
  '&&': 'and',
  '&': 'and',
  '!': 'not',
  '~': 'not',
  '^': '**',
};
const WORDS = { true: true, false: false, True: true, False: false, null: null, None: null };
const KEYWORDS = new Set([...Object.keys(WORDS), 'and', 'or', 'not', 'in']);

const PLAIN_NAME = String.raw`[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*`;
const QUOTED_NAME = '`(?:[^`]|``)*`';
const TOKEN = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|\d[\w.]*|(${QUOTED_NAME}?)|(${PLAIN_NAME})(\s*\()?`,
  'g',
);
const unquoted = (name: string) => name.replace(/^`|`$/g, '').replaceAll('``', '`');

/** As a formula must write the name. */
export function quoteColumn(name: string): string {
  return new RegExp(`^${PLAIN_NAME}$`).test(name) && !KEYWORDS.has(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** Every mention of a column, with its backticks if it has any. The formula may be unfinished. */
export function columnsOfFormula(text: string): (Span & { readonly name: string })[] {
  return [...text.matchAll(TOKEN)].flatMap(({ 0: whole, 1: quoted, 2: plain, 3: bracket, index: start }) => {
    if (!quoted && (!plain || bracket || KEYWORDS.has(plain))) return [];
    return { name: quoted ? unquoted(quoted) : plain, start, end: start + whole.length };
  });
}

type Node = jsep.CoreExpression & Partial<Span> & { isBracketed?: boolean };

/** Deeper trees would overflow the stack here, or the parser in Python. */
const DEEPEST = 100;
const TOO_DEEP = `The formula is over ${DEEPEST} operations deep; split it into several steps.`;

let depth = 0;
/** Does `work` one level further down. */
function deeper<T>(at: number, work: () => T): T {
  if (depth === DEEPEST) throw new FormulaError(TOO_DEEP, { start: at, end: at + 1 });
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

let isConfigured = false;
function configure(): void {
  isConfigured = true;
  jsep.removeAllBinaryOps();
  jsep.removeAllUnaryOps();
  jsep.removeAllLiterals();
  for (const [operator, level] of Object.entries(BINARY)) jsep.addBinaryOp(operator, level, level === BINARY['**']);
  for (const operator of Object.keys(UNARY)) jsep.addUnaryOp(operator);
  for (const [word, value] of Object.entries(WORDS)) jsep.addLiteral(word, value);
  // The hook asks jsep for the token, so as to note where it lies, and must then stand aside for that one call.
  let standsAside = false;
  jsep.hooks.add('gobble-token', function (env) {
    if (standsAside) return void (standsAside = false);
    const start = this.index;
    let node: jsep.Expression | undefined;
    if (this.char === '`') {
      const [name] = new RegExp(`^${QUOTED_NAME}`).exec(this.expr.slice(start)) ?? this.throwError('Unclosed `');
      this.index += name.length;
      node = { type: 'Identifier', name: unquoted(name) };
    } else {
      node = deeper(start, () => {
        standsAside = true;
        return this.gobbleToken();
      });
    }
    const end = this.expr.slice(0, this.index).trimEnd().length;
    if (node) env.node = { ...node, start, end, isBracketed: this.expr[start] === '(' };
  });
}

export function parseFormula(text: string): Syntax {
  if (!isConfigured) configure();
  let tree: jsep.Expression;
  try {
    tree = jsep(text);
  } catch (error) {
    const { index, description } = error as { index?: number; description?: string };
    if (index === undefined) throw error;
    const start = Math.max(0, Math.min(index, text.length - 1));
    const where = index >= text.length ? 'at its end' : `at character ${index + 1}`;
    throw new FormulaError(`The formula cannot be read ${where} (${description}); correct it.`, {
      start,
      end: start + 1,
    });
  }
  return convert(tree, text);
}

function convert(expression: jsep.Expression, text: string): Syntax {
  const node = expression as Node;
  const all = (nodes: readonly (jsep.Expression | null)[]) =>
    deeper(node.start ?? 0, () => nodes.map((part) => convert(part ?? { type: 'Hole' }, text)));
  const span = { start: node.start ?? 0, end: node.end ?? text.length };
  const call = (name: string, args: Syntax[]): Syntax => ({
    kind: 'call',
    name: SPELLINGS[name] ?? name,
    args,
    start: node.start ?? args[0].start,
    end: node.end ?? args.at(-1)!.end,
  });
  const refuse = (reason: string, at: Span = span) =>
    new FormulaError(`${quote(text.slice(at.start, at.end))} ${reason}`, at);
  switch (node.type) {
    case 'Identifier':
      return { kind: 'column', name: node.name, ...span };
    case 'ThisExpression':
      return { kind: 'column', name: 'this', ...span };
    case 'Literal':
      return { kind: 'value', value: node.value as number | string | boolean | null, ...span };
    case 'ArrayExpression':
      return { kind: 'list', args: all(node.elements), ...span };
    case 'ConditionalExpression':
      return call('if', all([node.test, node.consequent, node.alternate]));
    case 'UnaryExpression':
      return call(node.operator, all([node.argument]));
    case 'BinaryExpression': {
      const hoisted = hoistUnary(node) as Node;
      if (hoisted.type !== 'BinaryExpression') return convert(hoisted, text);
      const made = call(hoisted.operator, all([hoisted.left, hoisted.right]));
      if (hoisted.operator === '=')
        throw refuse('has one "="; compare with "==", and put the new column’s name in "into".', made);
      if (isComparison(hoisted) && isComparison(hoisted.left as Node) && !hoisted.left.isBracketed)
        throw refuse('compares three things; join two comparisons with "and".', made);
      return made;
    }
    case 'CallExpression':
      if (node.callee.type !== 'Identifier')
        throw refuse('is not a function; write one by its plain name, as in log(x).');
      return { kind: 'call', name: node.callee.name as string, args: all(node.arguments), ...span };
    case 'MemberExpression':
      throw refuse('is not a column’s name; put one with dots or brackets between backticks.');
    default:
      throw refuse('is not one formula; add the missing operator, and put a name with spaces between backticks.');
  }
}

const isComparison = (node: Node) => node.type === 'BinaryExpression' && BINARY[node.operator] === COMPARISON;

/** jsep binds every sign tightly, but `-x ** 2` means `-(x ** 2)` and `not a < b` means `not (a < b)`. */
function hoistUnary(expression: jsep.Expression): jsep.Expression {
  const node = expression as Node;
  if (node.type !== 'BinaryExpression') return node;
  const left = (node.left.isBracketed ? node.left : hoistUnary(node.left)) as Node;
  if (left.type !== 'UnaryExpression' || left.isBracketed || UNARY[left.operator] > BINARY[node.operator])
    return { ...node, left };
  const argument = { type: node.type, operator: node.operator, left: left.argument, right: node.right };
  return { ...left, argument, start: node.start ?? left.start, end: node.end, isBracketed: node.isBracketed };
}
