// What a column's name hints at: a thing that has several rows, or a time. A hint earns a measurement and no more.
import { quote } from '../../../foundation/base/text';
import { isCoded, type Column } from '../../../table/table';
import { isCalledId, wordsOf } from '../column-roles';
import { headOf } from './layout';

/** A column that is called by one of these is an ID. */
const INDIVIDUALS = new Set(
  'patient subject participant respondent volunteer speaker customer client user member student pupil player athlete driver employee author writer household family animal device machine engine unit session account'.split(
    ' ',
  ),
);
/** These are as often an ordinary category, but a question can still name them. */
const PLACES = new Set(
  'shop store school hospital clinic site station city country company team product item order sensor vehicle building farm batch'.split(
    ' ',
  ),
);
const FILLER = new Set('id uuid guid identifier no nr nbr num number code key name ref'.split(' '));

/** Numbers that are called by these are moments, in whatever order the file has them. */
const MOMENTS = new Set(['date', 'datetime', 'timestamp']);
const YEARS = new Set(['year', 'yr']);
/** These may also be lengths of time, or come round again. */
const COUNTS = new Set('time day week month quarter qtr period season step epoch t ts'.split(' '));
/** These tell the time only among the rows of one thing. */
const VISITS = new Set('visit wave occasion round trial age hour hours days weeks months years'.split(' '));
const BIRTH = new Set(['birth', 'birthday', 'birthdate', 'born', 'dob']);

export const nounOf = (name: string): string | undefined => {
  const words = wordsOf(
    name.replace(/(?<=\p{Ll})id$/u, (end, at: number) => (isNoun(name.slice(0, at)) ? ' id' : end)),
  );
  const telling = words.filter((word) => !FILLER.has(word));
  return telling.length === 1 && isNoun(telling[0]) ? telling[0] : undefined;
};

const isNoun = (word: string): boolean => INDIVIDUALS.has(word.toLowerCase()) || PLACES.has(word.toLowerCase());

/** `patients` for `patient_id`; for a name that says nothing, `values of "k7"`. */
export function pluralOf(name: string): string {
  return nounOf(name)?.replace(/y$/, 'ie').replace(/ch$/, 'che').concat('s') ?? `values of ${quote(name)}`;
}

export function isIdName(name: string): boolean {
  const noun = nounOf(name);
  return isCalledId(name) || (noun !== undefined && (INDIVIDUALS.has(noun) || name.toLowerCase() === `${noun}id`));
}

export const namesIndividuals = (name: string): boolean => INDIVIDUALS.has(nounOf(name) ?? '');

/** What kind of time a column might tell. Years are also known by their values, in any language. */
export function timeKindOf(column: Column): 'moment' | 'year' | 'count' | 'visit' | undefined {
  const words = wordsOf(column.name);
  const isAmong = (known: ReadonlySet<string>): boolean => words.some((word) => known.has(word));
  if (isAmong(BIRTH)) return undefined;
  if (column.type === 'date' || isAmong(MOMENTS)) return 'moment';
  if (isAmong(YEARS)) return 'year';
  if (!isCoded(column) && !isIdName(column.name) && headOf(column).every(isYear)) return 'year';
  return isAmong(COUNTS) ? 'count' : isAmong(VISITS) ? 'visit' : undefined;
}

const isYear = (value: number): boolean => value >= 1800 && value <= 2100;

/** Whether a column says when, and so does not say who. */
export const isOccasion = (column: Column): boolean =>
  column.type === 'date' || (timeKindOf(column) !== undefined && !isIdName(column.name));
