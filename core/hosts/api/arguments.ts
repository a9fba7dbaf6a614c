// JavaScript callers have no compiler to check their arguments. What cannot work is an error. What is only likely to be
// a slip, such as an unknown option, is a warning, because a caller that has it must keep working.
import { InputError } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { isJsonObject } from '../../foundation/base/json-values';
import type {
  ExplainOptions,
  FileOptions,
  FinalizeOptions,
  LoadOptions,
  PredictFileOptions,
  PredictOptions,
  RunOptions,
} from './types';

interface Rule {
  /** Ends "… must be". */
  readonly wanted: string;
  accepts(value: unknown): boolean;
  /** Whether any other value can still be used. */
  readonly onlyWarns?: boolean;
  /** For an option that holds options. */
  readonly within?: Rules;
}
type Rules = Readonly<Record<string, Rule>>;
/** An option without a rule would be dropped as unknown, so the compiler asks for one each. */
type RulesFor<Options> = Record<keyof NonNullable<Options>, Rule>;

const isText = (value: unknown): value is string => typeof value === 'string';

const text: Rule = { wanted: 'a string', accepts: isText };
const flag: Rule = { wanted: 'true or false', accepts: (value) => typeof value === 'boolean', onlyWarns: true };
const callback: Rule = { wanted: 'a function', accepts: (value) => typeof value === 'function' };
const oneOf = (...choices: string[]): Rule => ({
  wanted: `one of ${choices.map(quote).join(', ')}`,
  accepts: (value) => choices.includes(value as string),
});
const count = (least: number): Rule => ({
  wanted: `a whole number${least ? ` from ${least}` : ''}`,
  accepts: (value) => /^\d+$/.test(String(value)) && Number(value) >= least,
});
const threads: Rule = {
  wanted: 'a whole number from 1 to 999',
  accepts: (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= 999,
};
const signal: Rule = {
  wanted: 'an AbortSignal, such as a controller’s "signal"',
  accepts: (value) => isJsonObject(value) && 'aborted' in value,
};
const interval: Rule = {
  wanted: 'a share between 0 and 1, such as 0.9',
  accepts: (value) => typeof value === 'number' || isText(value),
};
const csv: Rule = {
  wanted: 'an object, such as { delimiter: ";" }',
  accepts: isJsonObject,
  within: {
    delimiter: text,
    encoding: text,
    decimal: oneOf('.', ','),
    header: flag,
    header_rows: count(1),
    skip_rows: count(0),
    keep_rows: flag,
    missing: { wanted: 'an array of strings', accepts: (value) => Array.isArray(value) && value.every(isText) },
    date_order: oneOf('dmy', 'mdy', 'ymd'),
  } satisfies RulesFor<FileOptions['csv']>,
};
const submission: Rule = {
  wanted: 'an object, such as { id: "PassengerId" }',
  accepts: isJsonObject,
  onlyWarns: true,
  within: { id: text, probability: flag } satisfies RulesFor<PredictFileOptions['submission']>,
};

const OPTIONS = {
  runPipeline: { model: text, store: text, save: flag, fresh: flag, threads, signal, onProgress: callback },
  loadModel: { model: text, store: text },
  finalize: { model: text, store: text, threads, signal },
  predict: { interval, onNote: callback },
  predictFile: { sheet: text, csv, threads, signal, interval, submission },
  explain: { class: text, raw: flag },
  explainFile: { class: text, raw: flag, sheet: text, csv, threads, signal },
} satisfies {
  runPipeline: RulesFor<RunOptions>;
  loadModel: RulesFor<LoadOptions>;
  finalize: RulesFor<FinalizeOptions>;
  predict: RulesFor<PredictOptions>;
  predictFile: RulesFor<PredictFileOptions>;
  explain: RulesFor<ExplainOptions>;
  explainFile: RulesFor<ExplainOptions & FileOptions>;
};

export function warn(message: string, code: string): void {
  process.emitWarning(message, { type: 'MlpipeWarning', code });
}

/** Returns the options that the function knows. */
export function checkOptions<Options extends object>(
  given: Options | undefined,
  name: keyof typeof OPTIONS,
): Partial<Options> {
  if (given == null) return {};
  if (isJsonObject(given)) return known(given, OPTIONS[name], name, '') as Partial<Options>;
  warn(`${name} takes its options as an object, and so ignores ${describe(given)}.`, 'wrong-option');
  return {};
}

function known(given: object, rules: Rules, name: string, prefix: string): object {
  for (const key of Object.keys(given).filter((key) => !Object.hasOwn(rules, key)))
    warn(
      `${name} ignores the unknown option ${quote(prefix + key)}; ${suggest(key, Object.keys(rules))}`,
      'unknown-option',
    );

  const entries = Object.entries(rules).flatMap(([key, rule]): [string, unknown][] => {
    const value = (given as Record<string, unknown>)[key];
    if (value === undefined) return [];
    if (rule.accepts(value))
      return [[key, rule.within ? known(value as object, rule.within, name, `${prefix}${key}.`) : value]];
    // `cond && value` is a common way to leave an option out.
    if (value === null || value === false) return rule === flag ? [[key, false]] : [];
    const message = `${prefix}${key} must be ${rule.wanted}, not ${describe(value)}.`;
    if (!rule.onlyWarns) throw new InputError(message);
    warn(`In ${name}, ${message}`, 'wrong-option');
    return [[key, value]];
  });
  return Object.fromEntries(entries);
}

export function checkText(value: unknown, name: string, wanted: string): string {
  if (isText(value) && !value.includes('\0')) return value;
  throw new InputError(`${name} takes ${wanted}, as a string, not ${describe(value)}.`);
}

export function checkRows(rows: unknown, name: string): void {
  // Spread, because `every` passes over the holes in an array.
  if (Array.isArray(rows) && [...(rows as unknown[])].every((row) => typeof row === 'object' && row !== null)) return;
  throw new InputError(`${name} takes an array of objects keyed by column name, such as [{ age: 31 }].`);
}

function describe(value: unknown): string {
  if (isText(value)) return quote(value);
  if (typeof value === 'function') return 'a function';
  if (value instanceof URL) return 'a URL; pass it through fileURLToPath';
  return isJsonObject(value) ? 'an object' : Array.isArray(value) ? 'an array' : String(value);
}
