import { InputError } from '../../foundation/base/errors';
import { joinWords, quote } from '../../foundation/base/text';
import type { CsvOptions, ReadNote } from '../../table/source';
import { countFlag } from './arguments';
import type { FlagName, Flags } from './command';
import { wrap } from './output';

/** `data.sheet` and the keys of `data.csv`, for commands that read a table without a pipeline file. */
export const CSV_FLAGS = [
  'sheet',
  'delimiter',
  'encoding',
  'header',
  'header-rows',
  'skip-rows',
  'keep-rows',
  'decimal',
  'date-order',
  'missing',
] as const satisfies FlagName[];

export function csvOptionsOf(flags: Flags): CsvOptions {
  const oneOf = <Choice extends string>(name: (typeof CSV_FLAGS)[number], ...choices: Choice[]): Choice | undefined => {
    const value = flags[name];
    if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined;
    throw new InputError(`--${name} takes ${joinWords(choices.map(quote), 'or')}, not ${quote(value)}.`);
  };
  const truth = (name: 'header' | 'keep-rows') => {
    const value = oneOf(name, 'true', 'false');
    return value && value === 'true';
  };
  return {
    delimiter: flags.delimiter,
    encoding: flags.encoding,
    header: truth('header'),
    header_rows: countFlag(flags, 'header-rows', 1),
    skip_rows: countFlag(flags, 'skip-rows', 0),
    keep_rows: truth('keep-rows'),
    decimal: oneOf('decimal', '.', ','),
    date_order: oneOf('date-order', 'dmy', 'mdy', 'ymd'),
    missing: flags.missing?.split(','),
  };
}

/** The reader's messages name keys of `data.csv`. This adds the flags that stand for them here. */
function withFlagNames(message: string): string {
  return message.replace(
    /data\.(?:csv\.|(?=sheet))(\w+)/g,
    (key, name: string) => `${key} (--${name.replace('_', '-')})`,
  );
}

export function throwWithFlagNames(error: unknown): never {
  if (!(error instanceof InputError) || withFlagNames(error.reason) === error.reason) throw error;
  throw new InputError(withFlagNames(error.reason), error.place, error.setting);
}

export function formatNotes(notes: readonly ReadNote[]): string[] {
  return notes.flatMap(({ level, message }) =>
    wrap(`${level === 'warning' ? 'Warning' : 'Note'}: ${withFlagNames(message)}`),
  );
}
