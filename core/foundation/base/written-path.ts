import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';

/** Resolves a path from a pipeline file. A backslash separates folders on every system, unless a name really has one. */
export function resolveWritten(folder: string, written: string): string {
  const literal = resolve(folder, written);
  return !written.includes('\\') || existsSync(literal) ? literal : resolve(folder, written.replaceAll('\\', '/'));
}

/** Whether `path` is `place`, or lies in that folder. */
export function isWithin(path: string, place: string): boolean {
  const route = relative(place, path);
  return route.split(sep)[0] !== '..' && !isAbsolute(route);
}
