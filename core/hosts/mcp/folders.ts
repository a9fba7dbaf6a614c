import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { InputError, unlessItFails } from '../../foundation/base/errors';
import { isWithin } from '../../foundation/base/written-path';
import { quote } from '../../foundation/base/text';

/** The folders that an agent may read and write in. A relative path starts from the first. */
export class Folders {
  readonly given: readonly string[];
  private readonly real: readonly string[];

  constructor(paths: readonly string[]) {
    this.given = paths.map((path) => resolve(path));
    this.real = this.given.map((folder) => {
      if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return realpathSync.native(folder);
      throw new InputError('There is no such folder; name one that the agent may work in.', { file: folder });
    });
  }

  /** The absolute path of a file that need not exist, if it lies inside even when its links are followed. */
  admit(path: string): string {
    const absolute = resolve(this.given[0], path);
    // Judged by its spelling first, since merely looking at a path on another machine contacts that machine.
    const isSpeltInside = [...this.given, ...this.real].some((folder) => isWithin(absolute, folder));
    const real = isSpeltInside ? followLinks(absolute) : undefined;
    if (real !== undefined && this.real.some((folder) => isWithin(real, folder))) return absolute;
    throw new InputError(
      `${quote(path)} leads outside the folders that mlpipe was given (${this.given.join(', ')}); copy the file into one of them.`,
    );
  }

  /** As the agent would write it. */
  show(path: string): string {
    return isWithin(path, this.given[0]) ? relative(this.given[0], path) || '.' : path;
  }
}

/** Undefined for a link that leads nowhere, since writing through it could make a file anywhere. */
function followLinks(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    if (unlessItFails(() => lstatSync(path).isSymbolicLink()) || dirname(path) === path) return undefined;
    const parent = followLinks(dirname(path));
    return parent && join(parent, basename(path));
  }
}
