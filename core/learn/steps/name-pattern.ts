import { messageOf } from '../../foundation/base/errors';
import { quote } from '../../foundation/base/text';
import { columnsError } from './errors';
import { timeLimit } from './time-limit';

/** A sound pattern takes microseconds. The second try is for a thread that a busy machine kept waiting. */
const TRIES_MS = [200, 600];
/** More than a file has; it only keeps the patterns of a long editing session from piling up. */
const MOST_REMEMBERED = 32;

/** For each pattern, whether each name matches, or null if it never finishes. Every fold asks the same. */
const verdicts = new Map<string, Map<string, boolean | null>>();

/** The names that match a user's regular expression. One that would backtrack for hours is refused. */
export function namesMatching(pattern: string, names: readonly string[]): Set<string> {
  const expression = compile(pattern);
  if (!verdicts.has(pattern) && verdicts.size >= MOST_REMEMBERED) verdicts.clear();
  const known = verdicts.get(pattern) ?? new Map<string, boolean | null>();
  verdicts.set(pattern, known);
  if (names.some((name) => !known.has(name)) && !names.some((name) => known.get(name) === null))
    judge(expression, names, known);

  const endless = names.find((name) => known.get(name) === null);
  if (endless === undefined) return new Set(names.filter((name) => known.get(name)));
  throw columnsError(
    `The pattern ${quote(pattern)} takes too long on the column name ${quote(endless)}; remove a repetition inside a repetition, as in (a+)+, or list the columns by name.`,
    'pattern',
  );
}

function judge(expression: RegExp, names: readonly string[], known: Map<string, boolean | null>): void {
  const testRest = (): true => {
    for (const name of names) if (!known.has(name)) known.set(name, expression.test(name));
    return true;
  };
  if (TRIES_MS.some((milliseconds) => timeLimit(milliseconds, testRest))) return;
  const stuck = names.find((name) => !known.has(name));
  if (stuck !== undefined) known.set(stuck, null);
}

function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch (error) {
    const cause = messageOf(error).split(': ').at(-1);
    throw columnsError(
      `${quote(pattern)} is not a regular expression (${cause}); put a backslash before any symbol meant literally.`,
      'pattern',
    );
  }
}
