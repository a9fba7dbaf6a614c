import { parseArgs } from 'node:util';
import { InputError } from '../../foundation/base/errors';
import { quote, suggest } from '../../foundation/base/text';
import { FLAGS, type Command, type FlagName, type Flags } from './command';
import { formatTable } from './output';

const COMMON_FLAGS: readonly FlagName[] = ['json', 'store', 'no-save', 'threads'];

const valueOf = (name: FlagName): string | undefined => (FLAGS[name] as { value?: string }).value;

export interface Invocation {
  readonly words: readonly string[];
  readonly flags: Flags;
  readonly wants?: 'help' | 'version';
}

export function readArguments(args: string[]): Invocation {
  const names = Object.keys(FLAGS) as FlagName[];
  const options = Object.fromEntries(
    names.map((name) => [name, { type: valueOf(name) ? ('string' as const) : ('boolean' as const) }]),
  );
  const { values, positionals, tokens } = parseArgs({
    args,
    options,
    strict: false,
    allowPositionals: true,
    tokens: true,
  });
  if (values.help || values.h) return { words: positionals, flags: {}, wants: 'help' };
  if (values.version || values.v) return { words: positionals, flags: {}, wants: 'version' };
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const name = names.find((known) => known === token.name);
    const spellings = names.map((known) => `--${known}`);
    if (!name) throw new InputError(`There is no flag ${token.rawName}; ${suggest(token.rawName, spellings)}`);
    const lacksValue = token.value === undefined || (!token.inlineValue && token.value.startsWith('--'));
    if (valueOf(name) && lacksValue) throw new InputError(`--${name} needs a value; write --${name} ${valueOf(name)}.`);
    if (!valueOf(name) && token.value !== undefined) throw new InputError(`--${name} takes no value; write it alone.`);
  }
  return { words: positionals, flags: values as Flags };
}

export function checkUsage(command: Command, operands: readonly string[], flags: Flags): void {
  const wanted = command.operands.split(' ').filter(Boolean);
  const usage = `the form is "mlpipe ${[command.name, ...wanted].join(' ')}".`;
  if (operands.length < wanted.filter((word) => !word.startsWith('[')).length)
    throw new InputError(`${wanted[operands.length].replace('…', '')} is missing; ${usage}`);
  if (operands.length > wanted.length && !command.operands.includes('…'))
    throw new InputError(`${quote(operands[wanted.length])} is one argument too many; ${usage}`);
  const stray = (Object.keys(flags) as FlagName[]).find(
    (name) => !command.flags.includes(name) && !COMMON_FLAGS.includes(name),
  );
  if (stray)
    throw new InputError(`"mlpipe ${command.name}" does not take --${stray}; see "mlpipe ${command.name} --help".`);
}

export function helpFor(commands: readonly Command[]): string[] {
  const flags = new Set([...commands.flatMap((command) => command.flags), ...COMMON_FLAGS]);
  const table = (rows: string[][]): string[] => formatTable(rows, Infinity).map((line) => `  ${line}`);
  return [
    'Commands:',
    ...table(commands.map(({ name, operands, summary }) => [`mlpipe ${name} ${operands}`, summary])),
    '',
    'Flags:',
    ...table([...flags].map((name) => [`--${name} ${valueOf(name) ?? ''}`, FLAGS[name].help])),
    '',
    'Exit status: 0 done, 2 a mistake in the input, 1 anything else.',
  ];
}

export function countFlag(flags: Flags, name: 'header-rows' | 'skip-rows' | 'keep', least: number): number | undefined {
  const value = flags[name];
  if (value === undefined) return undefined;
  if (/^\d+$/.test(value) && Number(value) >= least) return Number(value);
  throw new InputError(`--${name} takes a whole number${least > 0 ? ` from ${least}` : ''}, not ${quote(value)}.`);
}
