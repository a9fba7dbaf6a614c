import type { Fix } from '../../foundation/base/json-edits';
import { nearest, quote } from '../../foundation/base/text';
import { offsetsInString } from '../../experiment/pipeline/inside-text';
import { FORMULA_HELP } from '../../learn/steps/formula/functions';
import { columnsOfFormula, quoteColumn } from '../../learn/steps/formula/parse';
import type { Choice } from './choice';
import type { Cursor } from './cursor';

const TOKEN = /"(?:[^"\\]|\\.)*"?|'(?:[^'\\]|\\.)*'?|`(?:[^`]|``)*`?|[\w$\u0080-\uffff]+/g;

/** Narrows a cursor on a formula's whole string to the name under it. Undefined inside a text or a number. */
export function cursorInFormula(text: string, offset: number, whole: Cursor): Cursor | undefined {
  if (!whole.quoted || offset <= whole.start) return undefined;
  const written = text.slice(whole.start + 1, whole.end);
  const isClosed = /^(?:[^"\\]|\\.)*"$/.test(written);
  if (isClosed && offset >= whole.end) return undefined;
  const offsets = offsetsInString(isClosed ? written.slice(0, -1) : written, whole.start + 1);
  const formula = isClosed ? whole.word : written;
  const at = offsets.findIndex((place) => place >= offset);

  const token = [...formula.matchAll(TOKEN)].find(({ 0: word, index }) => index <= at && at <= index + word.length);
  if (token && /^["'\d]/.test(token[0])) return undefined;
  const start = token?.index ?? at;
  // An open backtick runs to the formula's end, over what must stay.
  const isOpen = token?.[0][0] === '`' && !/^`(?:[^`]|``)*`$/.test(token[0]);
  const end = token && !isOpen ? start + token[0].length : at;
  return {
    ...whole,
    inFormula: true,
    quoted: false,
    start: offsets[start],
    end: offsets[end],
    word: formula.slice(start, end).replace(/^`|`$/g, '').replaceAll('``', '`'),
    next: formula.slice(end).trimStart()[0] ?? '',
  };
}

/** Columns, then functions; but a name before a bracket can only be a function. */
export function formulaChoices(columns: readonly Choice[], { next }: Cursor): Choice[] {
  const functions = FORMULA_HELP.map(({ name, signature, help }): Choice => ({
    kind: 'function',
    value: name,
    detail: signature,
    about: [help],
  }));
  const named = columns.map((column) => ({ ...column, inFormula: quoteColumn(String(column.value)) }));
  return next === '(' ? functions : [...named, ...functions];
}

/** Replaces every mention of a column that is not there by the nearest that is. */
export function correctFormula(formula: string, cursor: Cursor, choices: readonly Choice[]): Fix | undefined {
  const names = choices.filter(({ kind }) => kind === 'column').map(({ value }) => String(value));
  const mentions = columnsOfFormula(formula).filter(({ name }) => name === cursor.word);
  const meant = mentions.length && !names.includes(cursor.word) ? nearest(cursor.word, names) : undefined;
  if (meant === undefined) return undefined;
  const value = mentions.reduceRight(
    (text, { start, end }) => text.slice(0, start) + quoteColumn(meant) + text.slice(end),
    formula,
  );
  return { title: `Change to ${quote(meant)}`, edits: [{ op: 'set', path: cursor.path, value }] };
}
