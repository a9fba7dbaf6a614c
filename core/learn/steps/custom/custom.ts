import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import * as z from 'zod';
import { InputError, isShortage, messageOf } from '../../../foundation/base/errors';
import type { Params } from '../../../foundation/base/params';
import { decodePlainData, encodePlainData } from '../../../foundation/base/plain-data';
import { quote } from '../../../foundation/base/text';
import { resolveWritten } from '../../../foundation/base/written-path';
import { COLUMN_TYPES, type Table } from '../../../table/table';
import type { StepContext } from '../context';
import { paramError } from '../errors';
import type { TableStep } from '../step';
import { codeChecksum, readUserCode } from './imports';
import { type Exports, loadModule, runUserCode } from './load-module';
import { fromUserColumns, toUserColumns, type UserHeading } from './user-columns';

/** The source is kept so that a saved model predicts as it did, whatever becomes of the file. */
interface UserModule {
  /** The path as the pipeline file gives it. */
  readonly module: string;
  readonly source: string;
  readonly options: Params;
}

export interface CustomState extends UserModule {
  /** What the user's `fit` returned. */
  readonly learned: unknown;
  readonly headings: readonly UserHeading[];
  /** The project's files that the module imports, so that a change in one is noticed. Older runs lack it. */
  readonly imports?: readonly { readonly path: string; readonly checksum: string }[];
}

const params = () => ({
  module: z.string().min(1).describe('The path of a CommonJS or ES module, relative to the pipeline file.'),
  options: z.record(z.string(), z.unknown()).default({}).describe('Passed to fit and transform.'),
});

export const custom: TableStep<ReturnType<typeof params>, CustomState> = {
  kind: 'table',
  type: 'Custom',
  summary:
    'Runs your own JavaScript file, which exports fit and transform, inside every fold. Use it for features that no other step makes; it needs a trusted workspace.',
  accepts: COLUMN_TYPES,
  userNamesOutputs: true,
  traits: { consumesColumns: true, runsUserCode: true },
  params,

  async fit({ module, options }, { table, y, classes }, context) {
    requireTrust(module, context);
    const source = await readFile(resolveWritten(context.folder, module), 'utf8').catch(
      (error: NodeJS.ErrnoException) => {
        const cause = error.code === 'ENOENT' ? 'does not exist' : `cannot be read (${error.code})`;
        throw paramError('module', `${quote(module)} ${cause}; give the file's path relative to the pipeline file.`);
      },
    );
    const user = { module, source, options };
    const [, ...imported] = readUserCode(context.folder, module).sources;
    const imports = imported.map(([path, text]) => ({ path, checksum: codeChecksum(text) }));
    const target = Array.from(y, (value) => (classes.length ? classes[value] : value));
    const learned = asSaved(await call(user, 'fit', [toUserColumns(table), target], context), module);
    const output = await transform(user, learned, table, context);
    const headings = output.columns.map(
      ({ name, type }) => ({ name, type: type === 'text' ? 'categorical' : type }) as const,
    );
    return { state: { ...user, learned, headings, imports }, output };
  },
  async apply(state, table, context) {
    requireTrust(state.module, context);
    return transform(state, state.learned, table, context, state.headings);
  },
};

function requireTrust(module: string, { trusted }: StepContext): void {
  if (!trusted)
    throw new InputError(
      `${quote(module)} is code, which runs only in a trusted workspace; trust it, or remove the step.`,
    );
}

async function transform(
  user: UserModule,
  learned: unknown,
  table: Table,
  context: StepContext,
  expected?: readonly UserHeading[],
) {
  const result = await call(user, 'transform', [toUserColumns(table), structuredClone(learned)], context);
  return fromUserColumns(result, table.rows, user.module, expected);
}

async function call(user: UserModule, name: 'fit' | 'transform', leading: unknown[], { folder }: StepContext) {
  const file = resolveWritten(folder, user.module);
  const failure = (doing: string) => (error: unknown) => {
    if (isShortage(error)) throw error;
    const line = lineOf(error, file);
    const where = line === undefined ? quote(user.module) : `${quote(user.module)}, line ${line},`;
    throw paramError('module', `${where} failed ${doing}: ${messageOf(error).split('\n')[0]}`);
  };
  const exports = await loadModule(file, user.source).catch(failure('to load'));
  const step = (exports?.transform ? exports : exports?.default) as Exports | undefined;
  const method = step?.[name];
  // A step that learns nothing needs no `fit`.
  if (name === 'fit' && method === undefined && step?.transform) return null;
  if (typeof method !== 'function')
    throw paramError('module', `${quote(user.module)} must export the functions fit and transform.`);
  return runUserCode((): unknown => method.call(step, ...leading, structuredClone(user.options))).catch(
    failure(`in ${name}`),
  );
}

function lineOf(error: unknown, file: string): number | undefined {
  const stack = String((error as Error | undefined)?.stack);
  const mark = [pathToFileURL(file).href, file].find((name) => stack.includes(name));
  const line = mark && /^(?:\?\w+)?:(\d+)/.exec(stack.slice(stack.indexOf(mark) + mark.length))?.[1];
  return line ? Number(line) : undefined;
}

/** Passes the state through the stored format at once, so that a saved model cannot differ from the one just trained. */
function asSaved(learned: unknown, module: string): unknown {
  try {
    return structuredClone(decodePlainData(new Uint8Array(Buffer.concat(encodePlainData(learned ?? null)))));
  } catch (error) {
    throw paramError(
      'module',
      `What fit returned in ${quote(module)} cannot be saved (${messageOf(error).split('\n')[0].replace(/\.$/, '')}); return only objects, arrays, numbers and strings.`,
    );
  }
}
