// Labels that are more, or fewer, than they seem.
import { sharedArray } from '../../foundation/threads/shared';
import { countLevels, MISSING_CODE, sortLabels, type CodedColumn } from '../table';
import type { ColumnWords } from './vocabulary';

/** The label of the classes that were pooled. */
export const POOLED_LABEL = '(other)';

const CODE = /^[A-Z]{2,5}$/;
/** Beside these, `NA` is North America. */
const REGIONS = new Set(['EU', 'EMEA', 'APAC', 'LATAM', 'EUW', 'OCE']);
const ANSWERS = new Set(['NO', 'SI', 'JA', 'OK', 'KO', 'NG']);
/** Past this many labels, a run keeps only the spellings of those that had several. */
const MOST_SPELLINGS_KEPT = 200;

/** The same for labels that differ only by letter case, width or a final full stop. */
function spellingKey(label: string): string {
  return label
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=[^.])\.$/, '');
}

/** The codes of each label that has several spellings, the commonest first. */
export function lookalikesOf(column: CodedColumn): number[][] {
  const groups = new Map<string, number[]>();
  column.levels.forEach((level, code) => {
    const key = spellingKey(level);
    const group = groups.get(key);
    if (group) group.push(code);
    else groups.set(key, [code]);
  });
  if (groups.size === column.levels.length) return [];
  const counts = countLevels(column);
  return [...groups.values()]
    .filter(({ length }) => length > 1)
    .map((group) => group.sort((a, b) => counts[b] - counts[a]));
}

/** The spellings to keep when those of each label are merged. */
export function usualSpellings(column: CodedColumn): string[] {
  const groups = lookalikesOf(column);
  if (column.levels.length > MOST_SPELLINGS_KEPT) return groups.map(([usual]) => column.levels[usual]);
  const rarer = new Set(groups.flatMap((group) => group.slice(1)));
  return column.levels.filter((_, code) => !rarer.has(code));
}

export function mergeSpellings(column: CodedColumn, spellings: readonly string[]): CodedColumn {
  const usual = new Map(spellings.map((spelling) => [spellingKey(spelling), spelling]));
  return relabel(column, (label) => usual.get(spellingKey(label)) ?? label);
}

export function poolLabels(column: CodedColumn, unpooled: readonly string[]): CodedColumn {
  const kept = new Set(unpooled);
  return { ...relabel(column, (label) => (kept.has(label) ? label : POOLED_LABEL)), type: 'categorical' };
}

function relabel(column: CodedColumn, labelOf: (label: string) => string): CodedColumn {
  const labels = column.levels.map(labelOf);
  const levels = sortLabels([...new Set(labels)]);
  const codeOf = new Map(levels.map((level, code) => [level, code]));
  const recoded = labels.map((label) => codeOf.get(label)!);
  const codes = sharedArray(Int32Array, column.codes.length);
  for (let row = 0; row < codes.length; row++) codes[row] = recoded[column.codes[row]] ?? MISSING_CODE;
  return { ...column, codes, levels };
}

/** Whether `NA` is one more of the column's codes. `marksGaps` says that the file uses it for gaps among numbers. */
export function isNaACode({ words, texts }: ColumnWords, marksGaps: boolean): boolean {
  if (!words.every((word) => CODE.test(texts[word]))) return false;
  const labels = words.map((word) => texts[word]);
  if (labels.some((label) => REGIONS.has(label))) return true;
  const pairs = labels.filter((label) => label.length === 2 && !ANSWERS.has(label)).length;
  return !marksGaps && pairs >= 2 && pairs >= labels.length / 2;
}
