import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Resolves a path from a pipeline file. A backslash separates folders on every system, unless a name really has one. */
export function resolveWritten(folder: string, written: string): string {
  const literal = resolve(folder, written);
  return !written.includes('\\') || existsSync(literal) ? literal : resolve(folder, written.replaceAll('\\', '/'));
}
