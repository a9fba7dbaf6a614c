import { distance } from 'fastest-levenshtein';

const LONGEST_QUOTE = 80;

/** A user's text inside a message: quoted, on one line and of bounded length. */
export function quote(text: string): string {
  return JSON.stringify(clipped(text, LONGEST_QUOTE));
}

export const clipped = (text: string, most: number): string => (text.length > most ? `${text.slice(0, most)}…` : text);

/** `"a", "b" and 3 more` */
export function quoteList(items: readonly string[], most = 5): string {
  const shown = items.slice(0, most).map(quote);
  return joinWords(items.length > most ? [...shown, `${items.length - most} more`] : shown);
}

export function joinWords(words: readonly string[], conjunction = 'and'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

/** `1,234,567`. Written out because loading locale data is a large share of a short run. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `512 bytes`, `3.4 MB`, `319 MB` */
export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  const amount = bytes / 1024 ** power;
  return power === 0
    ? countOf(bytes, 'byte')
    : `${amount < 10 ? amount.toFixed(1) : formatCount(amount)} ${'kMG'[power - 1]}B`;
}

/** `1 row`, `1,200 rows` */
export function countOf(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** The known name that `name` is most likely a slip for, if any is close. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase();
  let best: string | undefined;
  // Two slips are always allowed, and nearly half of a longer name.
  let bestCost = Math.max(2, typed.length * 0.45) + 0.5;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const isPart = Math.min(typed.length, lower.length) >= 3 && (lower.includes(typed) || typed.includes(lower));
    const edits = distance(typed, lower);
    // A name inside the other, such as "forest", costs just over two slips, and the nearer in length wins.
    const cost = isPart ? Math.min(edits, 2 + edits / 1000) : edits;
    if (cost < bestCost && edits < Math.max(typed.length, lower.length)) [best, bestCost] = [candidate, cost];
  }
  return best;
}

/** Ends a sentence about an unknown name with the likely fix, or else the choices. */
export function suggest(name: string, known: readonly string[]): string {
  const match = nearest(name, known);
  if (match !== undefined) return `did you mean ${quote(match)}?`;
  return known.length ? `choose from ${quoteList(known, 12)}.` : 'remove it.';
}

/** Python's string order. JavaScript's own compares UTF-16 units, which differs above U+FFFF. */
export function compareByCodePoint(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}
