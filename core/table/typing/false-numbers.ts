// Labels that look like numbers: the options that someone ticked, and keys too long for a double.
import { EXACT_DIGITS } from '../cells/numbers';
import type { ColumnFormat } from '../source';
import type { ColumnWords } from './vocabulary';

export type FalseNumbers = NonNullable<ColumnFormat['not_numbers']>;

/** No question lists more options than this. */
const MOST_OPTIONS = 30;
const OPTIONS = /^(0|[1-9]\d?)([,;|] ?[1-9]\d?)*$/;
/** A decimal's second part is the larger about half of the time, so this many different rising pairs are no accident. */
const PROOF_PAIRS = 6;
/** Enough where a comma parts the cells, or numbers are stored as numbers: such files seldom have decimal commas. */
const PROOF_PAIRS_BETWEEN_COMMAS = 3;

/** The longest keys in use, UUIDs as numbers, have 39 digits. */
const LARGEST_KEY = 1e39;
const NAMES_A_TIME = /time|date|stamp|epoch|(^|_)(ts|ns|at)$/i;
const NAMES_A_KEY = /(^|[^a-z])(id|ID|Id|key|code|hash)$|[a-z](Id|ID)$/;

/** Whether the column could hold such labels. It looks at the numbers that were parsed at once, whose text is lost. */
export function mayBeFalseNumbers(name: string, { raw, lines, words, texts }: ColumnWords, isCommaSeparated: boolean) {
  const values = raw.values!.subarray(0, lines.length);
  if (!NAMES_A_TIME.test(name) && hasLongWholeNumber(values)) return true;
  if (raw.mark !== ',' && !words.some((word) => /[,;|]/.test(texts[word]))) return false;
  const cells = new Set(words.map((word) => texts[word]));
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    // `2,10` was parsed as 2.1.
    const cell = String(value).replace('.', ',');
    if (!cells.has(cell) && !/,[12]$/.test(cell) && !optionsIn(cell)) return false;
    cells.add(cell);
  }
  const withTens = [...cells].map((cell) => cell.replace(/^(\d+),1$/, '$1,10').replace(/^([2-9]|1\d),2$/, '$1,20'));
  return areTicked([...cells], isCommaSeparated) || areTicked(withTens, isCommaSeparated);
}

/** What kind of labels a column of words is, if it only looks like numbers. */
export function falseNumbersIn(
  name: string,
  vocabulary: ColumnWords,
  isCommaSeparated: boolean,
): FalseNumbers | undefined {
  const cells = vocabulary.words.map((word) => vocabulary.texts[word]);
  if (areTicked(cells, isCommaSeparated)) return 'ticked';
  return areLongKeys(name, cells, vocabulary.cells) ? 'long' : undefined;
}

function hasLongWholeNumber(values: Float64Array): boolean {
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size > Number.MAX_SAFE_INTEGER) return size < LARGEST_KEY;
    if (size > Math.floor(size)) return false;
  }
  return false;
}

/** Quantities can be as long, and lose nothing that matters as doubles. Keys recur, are named so, or would be confused. */
function areLongKeys(name: string, cells: readonly string[], rows: number): boolean {
  if (NAMES_A_TIME.test(name) && !NAMES_A_KEY.test(name)) return false;
  const isRounded = (cell: string) =>
    /^-?\d+$/.test(cell) &&
    !Number.isSafeInteger(Number(cell)) &&
    cell.replace(/^-?0*|0+$/g, '').length > EXACT_DIGITS &&
    String(Number(cell)) !== cell;
  if (!cells.some((cell) => cell.length > EXACT_DIGITS && isRounded(cell))) return false;
  const whole = cells.filter((cell) => /^-?\d+$/.test(cell));
  if (whole.length < cells.length / 2) return false;
  return cells.length <= rows / 2 || NAMES_A_KEY.test(name) || new Set(whole.map(Number)).size < whole.length;
}

/** The numbers of the options in a cell such as `1,3`, unless one is repeated or too large. */
function optionsIn(cell: string): number[] | undefined {
  if (!OPTIONS.test(cell)) return undefined;
  const options = cell.split(/[,;|]/).map(Number);
  return new Set(options).size === options.length && Math.max(...options) <= MOST_OPTIONS ? options : undefined;
}

/** Unlike decimals, lists never have `2,2` or `2,0`, and what follows a comma is an option that also stands first. */
function areTicked(cells: readonly string[], isCommaSeparated: boolean): boolean {
  const lists: number[][] = [];
  for (const cell of cells) {
    const options = optionsIn(cell);
    if (options) lists.push(options);
    else if (/\d/.test(cell)) return false;
  }
  const several = lists.filter(({ length }) => length > 1);
  const unlikeNumbers = cells.filter((cell) => /\d(,\d+,|, |[;|] ?)\d/.test(cell)).length;
  if (unlikeNumbers >= 2 || (unlikeNumbers === 1 && several.length > 2)) return true;

  const highestFirst = Math.max(...lists.map(([first]) => first));
  const later = new Set(several.flatMap((options) => options.slice(1)));
  // The last option may never stand first. Halves, as in 1,5 and 2,5, have a single later part.
  if (later.size < 2 || Math.max(...later) > highestFirst + 1 || several.some(([first]) => first === 0)) return false;
  const areRising = several.every(([first, second]) => first < second);
  if (areRising) return several.length >= (isCommaSeparated ? PROOF_PAIRS_BETWEEN_COMMAS : PROOF_PAIRS);
  // In the order of ticking. So many decimals would also have a 7, 8 or 9 after the comma.
  return several.length >= PROOF_PAIRS && Math.max(...later) < 7 && highestFirst < 7;
}
