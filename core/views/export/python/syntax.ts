/** Python expressions, kept as trees so that they can be compared and wrapped. Users' text enters only through `literal`. */
export type Expr = string | Call | Collection;

export interface Call {
  readonly callee: string;
  readonly args: readonly Argument[];
}

export interface Argument {
  readonly keyword?: string;
  readonly value: Expr;
  /** What `set_params` calls a positional argument. A keyword argument goes by its keyword. */
  readonly route?: string;
  /** It has its default value, or a search supplies it, so it is not written. */
  readonly omitted?: boolean;
}

interface Collection {
  readonly brackets: '[]' | '()' | '{}';
  readonly items: readonly { readonly key?: string; readonly value: Expr }[];
}

const LINE_WIDTH = 100;
const INDENT = '    ';

export function call(
  callee: string,
  positional: readonly Expr[] = [],
  keywords: Record<string, Expr | undefined> = {},
): Call {
  const named = Object.entries(keywords).flatMap(([keyword, value]) => (value === undefined ? [] : { keyword, value }));
  return { callee, args: [...positional.map((value) => ({ value })), ...named] };
}

export const isCall = (expr: Expr): expr is Call => typeof expr === 'object' && 'callee' in expr;
export const list = (values: readonly Expr[]): Expr => ({ brackets: '[]', items: values.map((value) => ({ value })) });
export const pair = (first: Expr, second: Expr): Expr => ({
  brackets: '()',
  items: [{ value: first }, { value: second }],
});

/** The keys are code, not text. */
export function dict(entries: readonly (readonly [string, Expr])[]): Expr {
  return { brackets: '{}', items: entries.map(([key, value]) => ({ key, value })) };
}

/** Characters that could hide or reorder code in an editor are escaped too. */
export function text(value: string): string {
  return JSON.stringify(value).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => {
    const point = character.codePointAt(0)!;
    return point > 0xffff ? `\\U${point.toString(16).padStart(8, '0')}` : `\\u${point.toString(16).padStart(4, '0')}`;
  });
}

export function literal(value: unknown): Expr {
  if (value === null || value === undefined) return 'None';
  if (typeof value === 'string') return text(value);
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : `float("${value}")`;
  if (Array.isArray(value)) return list(value.map(literal));
  return dict(Object.entries(value).map(([key, item]) => [text(key), literal(item)]));
}

/** For parameters where scikit-learn reads 1 as a count and 1.0 as a share. */
export function float(value: number): string {
  return /^-?\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

function partsOf(expr: Call | Collection) {
  if (isCall(expr)) {
    const written = expr.args.filter(({ omitted }) => !omitted);
    const items = written.map(({ keyword, value }) => ({ prefix: keyword ? `${keyword}=` : '', value }));
    return { open: `${expr.callee}(`, close: ')', items };
  }
  const items = expr.items.map(({ key, value }) => ({ prefix: key === undefined ? '' : `${key}: `, value }));
  return { open: expr.brackets[0], close: expr.brackets[1], items };
}

export function inline(expr: Expr): string {
  if (typeof expr === 'string') return expr;
  const { open, close, items } = partsOf(expr);
  return open + items.map(({ prefix, value }) => prefix + inline(value)).join(', ') + close;
}

/** A statement or an item that starts with `prefix`: on one line if it fits, otherwise one item a line. */
export function layOut(prefix: string, expr: Expr, depth = 0, ending = ''): string {
  const margin = INDENT.repeat(depth);
  const line = margin + prefix + inline(expr) + ending;
  if (line.length <= LINE_WIDTH || typeof expr === 'string') return line;
  const { open, close, items } = partsOf(expr);
  const [only] = items;
  // A call that only wraps a collection shares its lines.
  if (items.length === 1 && typeof only.value === 'object' && !isCall(only.value))
    return layOut(prefix + open + only.prefix, only.value, depth, close + ending);
  let lines = items.map((item) => layOut(item.prefix, item.value, depth + 1, ','));
  if (!isCall(expr) && items.every(({ prefix, value }) => prefix === '' && typeof value === 'string'))
    lines = fill(lines);
  return [margin + prefix + open, ...lines, margin + close + ending].join('\n');
}

/** Joins short lines, as in a paragraph. */
function fill(lines: readonly string[]): string[] {
  const filled: string[] = [];
  for (const line of lines) {
    const joined = `${filled.at(-1)} ${line.trimStart()}`;
    if (filled.length && joined.length <= LINE_WIDTH) filled[filled.length - 1] = joined;
    else filled.push(line);
  }
  return filled;
}

/** One or more lines of a block, indented relative to it; or a prefix with its expression; or nothing. */
export type Statement = string | readonly [prefix: string, value: Expr] | false | undefined;

export function define(signature: string, statements: readonly Statement[]): string {
  const lines = statements.flatMap((statement) => {
    if (typeof statement === 'string') return statement.replace(/^(?=.)/gm, INDENT);
    return statement ? layOut(...statement, 1) : [];
  });
  return [`def ${signature}:`, ...lines].join('\n');
}
