import { AsyncLocalStorage } from 'node:async_hooks';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { unlessItFails } from '../../../foundation/base/errors';

export type Exports = Readonly<Record<string, unknown>>;

const loaded = new Map<string, { readonly source: string; readonly exports: Promise<Exports> }>();
let inUserCode: AsyncLocalStorage<true> | undefined;

/** Runs the user's code with whatever it prints, now or from a timer, sent to standard error: standard output is for results. */
export async function runUserCode<T>(code: () => T): Promise<Awaited<T>> {
  if (!inUserCode) {
    const marker = (inUserCode = new AsyncLocalStorage<true>());
    const { stdout, stderr } = process;
    const write = stdout.write;
    stdout.write = (...parts: unknown[]): boolean =>
      (marker.getStore() ? Reflect.apply(stderr.write, stderr, parts) : Reflect.apply(write, stdout, parts)) as boolean;
  }
  return await inUserCode.run(true, code);
}

/** Evaluates `source` as if it were `file`, once for each version of it. The file itself need not exist any more. */
export function loadModule(file: string, source: string): Promise<Exports> {
  const known = loaded.get(file);
  if (known?.source === source) return known.exports;
  const exports = runUserCode(() => evaluate(file, source));
  loaded.set(file, { source, exports });
  exports.catch(() => loaded.delete(file));
  return exports;
}

async function evaluate(file: string, source: string): Promise<Exports> {
  if (/\.mjs$/i.test(file)) return importModule(file, source);
  let body;
  try {
    body = compileFunction(source, ['exports', 'require', 'module', '__filename', '__dirname'], { filename: file });
  } catch (error) {
    if (!/^\s*export\b/m.test(source)) throw error;
    return importModule(file, source);
  }
  const module = { exports: {} };
  body.call(module.exports, module.exports, createRequire(file), module, file, dirname(file));
  return module.exports;
}

/** Only a file can import other files, so it is used while it still holds this source and Node takes it for a module. */
async function importModule(file: string, source: string): Promise<Exports> {
  const url = pathToFileURL(file).href;
  if (unlessItFails(() => readFileSync(file, 'utf8')) === source) {
    try {
      return (await import(`${url}?${createHash('sha256').update(source).digest('hex').slice(0, 16)}`)) as Exports;
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return import(
    `data:text/javascript;base64,${Buffer.from(`${source}\n//# sourceURL=${url}`).toString('base64')}`
  ) as Promise<Exports>;
}
