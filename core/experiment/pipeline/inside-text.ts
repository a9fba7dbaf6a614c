import { findNodeAtLocation } from 'jsonc-parser';
import { parseJsonTree, rangeAt, type TextRange } from '../../foundation/base/json-text';
import { formulaProblem } from '../../learn/steps/formula/formula';
import { columnsOfFormula } from '../../learn/steps/formula/parse';
import type { Mistake } from './pipeline';

const CHARACTER = /\\u[\da-fA-F]{4}|\\[^]|[^]/g;

/** Where each character of a JSON string's value is written, and then its end. `written` is what follows the quote. */
export function offsetsInString(written: string, start: number): number[] {
  return [...[...written.matchAll(CHARACTER)].map(({ index }) => start + index), start + written.length];
}

/** An error from fitting has only its message, which quotes the part at fault before any other part. */
function spanOf(formula: string, message: string): readonly [start: number, end: number] | undefined {
  const problem = formulaProblem(formula);
  if (problem) return problem.span;
  const reason = message.replace(/^Formula( "(?:[^"\\]|\\.)*")?: /, '');
  const quoted = /"(?:[^"\\]|\\.)*"/.exec(reason)?.[0];
  const column = columnsOfFormula(formula).find(({ name }) => JSON.stringify(name) === quoted);
  if (column) return [column.start, column.end];
  const part = quoted && reason.startsWith(quoted) ? (JSON.parse(quoted) as string) : '';
  const start = part ? formula.indexOf(part) : -1;
  return start < 0 ? undefined : [start, start + part.length];
}

/** For a mistake in a formula, the characters at fault. */
export function rangeInFormula(text: string, { setting, message, inKey }: Mistake): TextRange | undefined {
  if (inKey || setting.slice(-2).join() !== 'params,formula') return undefined;
  const root = parseJsonTree(text);
  const node = root && findNodeAtLocation(root, [...setting]);
  // The schema's own complaints, such as that it is too long, are about the whole.
  if (node?.type !== 'string' || message.startsWith('"formula"')) return undefined;
  const span = spanOf(node.value as string, message);
  if (!span) return undefined;
  const offsets = offsetsInString(text.slice(node.offset + 1, node.offset + node.length - 1), node.offset + 1);
  const [start, end] = span.map((index) => offsets[Math.min(index, offsets.length - 1)]);
  return rangeAt(text, start, end - start);
}
